{"title": "\ud83d\ude80", "states": {"y": 1}, "segments": [{"from": 0, "to": 1, "plugin": "./a.so"}], "conditions": ["y(0) = 0"]}
