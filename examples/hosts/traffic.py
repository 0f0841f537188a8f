"""A host's own law: traffic on a ring road, f = v rho (1 - rho). A hump of cars steepens into a jam."""

import librd as rd

TOP_SPEED = 2

space = rd.Space(rd.Mesh.box(0, 1, 200, periodic=True))
model = rd.Model(n_vars=1, flux=lambda rho, x, t: [TOP_SPEED * rho * (1 - rho)])
stepper = rd.Stepper(rd.Scheme(space, model), initial=lambda x: 0.125 + 8 * (x * (1 - x)) ** 2)
stepper.advance(0.25)
for rho in stepper.sample([[0.125, 0.375, 0.625, 0.875]])[0]:
    print(f"{rho:.15f}")
