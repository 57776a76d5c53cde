"""The layout of NAME.expected.json."""
import json


def write(case, source, accuracy, at, values, scale, parameters=None):
    def rows(table):
        return ",\n".join(f"  {json.dumps(name)}: {json.dumps([float(v) for v in row])}"
                          for name, row in table.items())
    scale = {name: float(f"{float(size):.6g}") for name, size in scale.items()}
    parameters = {name: float(number) for name, number in (parameters or {}).items()}
    case.with_suffix(".expected.json").write_text(
        f'{{\n "source": {json.dumps(source)},\n "accuracy": {accuracy:.0e},\n'
        f' "at": {json.dumps(list(at))},\n "values": {{\n{rows(values)}\n }},\n'
        f' "scale": {json.dumps(scale)},\n "parameters": {json.dumps(parameters)}\n}}\n')
