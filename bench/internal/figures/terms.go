//go:build linux

package main

import (
	"fmt"

	"github.com/qwave/qwave/bench/internal/fftw"
	"github.com/qwave/qwave/bench/internal/measure"
	"github.com/qwave/qwave/bench/internal/workload"
)

// twoFields turns the cubic job into the system of the baseline "coupled".
var twoFields = []string{
	set("equation", "{ kappa = 0.01 }"),
	set("fields", `{ u = { g = "-u^3 - 2*u*w^2" }, w = { g = "-w^3 - 2*w*u^2" } }`),
	set("initial", `{ u_hat = "1/sqrt(1 + k^11.02)", u_t_hat = "1/sqrt(1 + k^9.02)", w_hat = "0.9/sqrt(1 + k^11.02)", w_t_hat = "0.9/sqrt(1 + k^9.02)" }`),
}

// terms sets each kind of term beside the plain cubic step.
func (l *lab) terms() (measure.Table, error) {
	t := measure.Table{Header: []string{"Equation", "Time", "Over the plain step"}, Labels: 1}
	plain, members := cubic(63), 768 // few enough for all rows to share their repeats
	if l.short {
		members = 8
	}
	var names []string
	var samplers []measure.Sampler
	add := func(name string, flags ...string) {
		seconds := l.timed(ensembleOf(plain, ensembleSteps, flags...), l.qwbench, members)
		names, samplers = append(names, name), append(samplers, func() (float64, error) {
			took, err := seconds()
			return took * 1e9 / float64(members*l.scaled(ensembleSteps)), err
		})
	}
	add("Plain")
	add("`damping = 0.1`", set("equation.damping", 0.1))
	add("`damping = \"2/(1 + t)\"`", set("equation.damping", "2/(1 + t)"))
	add("`damping = 0.1`, `noise = 0.1`", set("equation.damping", 0.1), set("equation.noise", 0.1))
	add("`damping = \"1 + cos(x)\"`", set("equation.damping", "1 + cos(x)"))
	add("`g = \"sin(t)*u - u^3\"`", set("equation.g", "sin(t)*u - u^3"))
	add("`g = \"exp(cos(x))*u - u^3\"`", set("equation.g", "exp(cos(x))*u - u^3"))
	add("A mass for each member", set("equation.mass", "1 + member/1000"))
	add("Two fields", twoFields...)

	var agreement workload.Agreement
	coupled, ours := plain, &samplers[len(samplers)-1]
	coupled.Equation, *ours = "coupled", checked(*ours, func() error { return l.checkNorms(&agreement) })
	names = append(names, "Two fields on FFTW")
	ns, err := l.best(5, append(samplers, l.baseline(fftw.Pairs, coupled, l.scaled(ensembleSteps), &agreement))...)
	for i := range ns {
		t.Add(names[i], measure.Number(ns[i]), fmt.Sprintf("%.2f×", ns[i]/ns[0]))
	}
	return t, err
}
