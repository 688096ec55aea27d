/** Equations whose parts do not commute, each with a feature that the catalogue's lack. */
export const EQUATIONS = `
equation driven_wave {
  field u, v: real
  param m = 1
  part wave:  u' = v, v' = (lap - m) * u
  part force: v' = -u^3 + cos(x) * sin(2*t)
}
equation coupled_waves {
  field u, v, p, q: real
  part wave:  u' = v, v' = lap*u - 2*u + p, p' = q, q' = 2*lap*p + u - p
  part force: v' = -u^2 * p, q' = sin(u * p)
}
equation driven_heat {
  field u: real
  part diffusion: u' = lap * u
  part reaction:  u' = u - u^3 + sin(x + t)
}
equation shaken_nls {
  field u: complex
  given V = cos(x) * sin(3*t)
  part kinetic:   u' = i/2 * lap * u
  part potential: u' = -i * V * u - i * u^2 * conj(u)
}
equation managed_nls {
  field u: complex
  part kinetic:   u' = i/2 * (1 + sin(t)/2) * lap * u
  part potential: u' = -i * (cos(x) * sin(3*t) + abs(u)^2) * u
}
equation rabi {
  field a, b: complex
  part kinetic:  a' = i*lap*a - Dx*b, b' = i*lap*b - Dx*a
  part coupling: a' = i*cos(x + t)*b + i*sin(x)*a, b' = i*cos(x + t)*a
}
equation steady_rabi {
  field a, b: complex
  part kinetic:  a' = i*lap*a, b' = 2*i*lap*b
  part coupling: a' = i*cos(x)*b + i*sin(x)*a, b' = i*cos(x)*a
}
equation pumped {
  field u: complex
  part kinetic: u' = i * lap * u
  part pump:    u' = i * cos(x) * conj(u) - u/10 + sin(x)
}
equation drifting {
  field u: real
  field w: complex
  part linear: u' = Dx * u, w' = i * lap * w + u
  part back:   u' = abs(w)^2
}
equation zakharov {
  field e: complex
  field n, w: real
  part linear:   e' = i * lap * e, n' = w, w' = lap * n
  part coupling: e' = -i * n * e, w' = lap * abs(e)^2
}
equation dirac {
  field a, b: complex
  M = [[1, kx], [kx, -1]]
  density = abs(a)^2 - abs(b)^2
  part free:   [a, b]' = -i * M * [a, b]
  part scalar: a' = i * density * a, b' = -i * density * b
}
equation whitham {
  field u: real
  part dispersion: u' = -Dx * sqrt(tanh(abs(kx)) / abs(kx)) * u - i * sign(kx) * lap * u
  part steepening: u' = -u * Dx * u + mean(u^2)/10
}
equation sourced {
  field u, w: real
  part diffusion: u' = lap * u + cos(x)
  part exchange:  u' = sin(x) * u + w^2
  part drift:     w' = Dx * u^2 - w
}
`;
