define: {w: "u*z"}
states: [u: 2, z: 0]
scale: {u': 1e3}
segments:
- from: 0
  to: 1
  constants: {k: 2}
  equations: &both |
    u'' = k*w
    z = 1
- {to: .inf, constants: {k: !!int 3}, equations: *both, exact: {u: exp(-x)}}
release: [u'(1)]
conditions: [u(0) = 1, u(inf) = 0, integral(u, 0, 1) = 1]
