// Package gonumstep is the baseline fftw_step.c as a Go programmer would write
// it on gonum: the test problem in one dimension with ti1, merged half steps
// and no allocation while stepping.
package gonumstep

import (
	"math"

	"gonum.org/v1/gonum/dsp/fourier"

	"github.com/qwave/qwave/bench/internal/measure"
	"github.com/qwave/qwave/internal/input/benchspec"
	"github.com/qwave/qwave/internal/model/problem"
)

const h, kappa = 1.0 / 64, 0.01

// Stepper holds one member, half a rotation ahead of its time.
type Stepper struct {
	u, v           []complex128
	modes          []mode
	product, nodes *grid // nodes is nil where one grid is enough
	cubic          bool
}

// mode has the frequency, and the multipliers of a whole rotation and a kick.
type mode struct{ omega, cos, sinOverOmega, omegaSin, kick float64 }

// New plans the step for a one-dimensional case.
func New(c measure.Case) *Stepper {
	count := c.Modes[0] + 1
	s := &Stepper{u: make([]complex128, count), v: make([]complex128, count), modes: make([]mode, count)}
	switch s.cubic = c.Equation == benchspec.Cubic; {
	case c.Scheme == problem.Padded:
		s.product = newGrid(c.Points[0])
	case s.cubic:
		s.product = newGrid(2*count - 1)
	default:
		s.product, s.nodes = newGrid(c.ProductGrid()[0]), newGrid(2*count-1)
	}
	for j := range s.modes {
		omega := math.Hypot(1, float64(j))
		sin, cos := math.Sincos(h * omega)
		sinc := math.Sin(h*omega/2) / (h * omega / 2)
		s.modes[j] = mode{omega, cos, sin / omega, omega * sin, h * kappa * sinc * sinc}
	}
	return s
}

// Start returns to the initial data.
func (s *Stepper) Start() {
	for j, m := range s.modes {
		u := 1 / math.Sqrt(1+math.Pow(float64(j), 11.02))
		v := 1 / math.Sqrt(1+math.Pow(float64(j), 9.02))
		s.u[j], s.v[j] = m.rotate(complex(u, 0), complex(v, 0), h/2)
	}
}

// Advance takes a number of steps.
func (s *Stepper) Advance(steps int) {
	for range steps {
		force := s.force()
		for j, m := range s.modes {
			u, v := s.u[j], s.v[j]+scale(m.kick, force[j])
			s.u[j] = scale(m.cos, u) + scale(m.sinOverOmega, v)
			s.v[j] = scale(m.cos, v) - scale(m.omegaSin, u)
		}
	}
}

// Norm is that of H²×H¹.
func (s *Stepper) Norm() float64 {
	sum := 0.0
	for j, m := range s.modes {
		u, v := m.rotate(s.u[j], s.v[j], -h/2)
		weight := m.omega * m.omega
		term := weight * (weight*(real(u)*real(u)+imag(u)*imag(u)) + real(v)*real(v) + imag(v)*imag(v))
		if j > 0 {
			term *= 2
		}
		sum += term
	}
	return math.Sqrt(sum)
}

func (s *Stepper) force() []complex128 {
	u := s.product.values(s.u, 0)
	weight := 1 / float64(len(u))
	if s.cubic {
		for i, x := range u {
			u[i] = -x * x * x * weight
		}
		return s.product.coefficients(u)
	}
	uxx := s.product.values(s.u, 2)
	if s.nodes == nil {
		for i, ux := range s.product.values(s.u, 1) {
			u[i] = (u[i]*uxx[i] + ux*ux + kappa*u[i]*u[i]*u[i]) * weight
		}
		return s.product.coefficients(u)
	}
	for i := range u {
		u[i] *= uxx[i] * weight
	}
	force := s.product.coefficients(u)

	u = s.nodes.values(s.u, 0)
	weight = 1 / float64(len(u))
	for i, ux := range s.nodes.values(s.u, 1) {
		u[i] = (ux*ux + kappa*u[i]*u[i]*u[i]) * weight
	}
	for j, g := range s.nodes.coefficients(u) {
		force[j] += g
	}
	return force
}

// rotate applies the linear flow for a time t.
func (m mode) rotate(u, v complex128, t float64) (complex128, complex128) {
	sin, cos := math.Sincos(t * m.omega)
	return scale(cos, u) + scale(sin/m.omega, v), scale(cos, v) - scale(sin*m.omega, u)
}

// scale avoids the full complex product that Go would compute.
func scale(a float64, z complex128) complex128 { return complex(a*real(z), a*imag(z)) }

type grid struct {
	plan     *fourier.FFT
	spectrum []complex128
	fields   [3][]float64 // by order of derivative
}

func newGrid(n int) *grid {
	g := &grid{plan: fourier.NewFFT(n), spectrum: make([]complex128, n/2+1)}
	for i := range g.fields {
		g.fields[i] = make([]float64, n)
	}
	return g
}

func (g *grid) values(u []complex128, derivative int) []float64 {
	switch derivative {
	case 0:
		copy(g.spectrum, u)
	case 1:
		for j, z := range u {
			g.spectrum[j] = complex(-float64(j)*imag(z), float64(j)*real(z))
		}
	case 2:
		for j, z := range u {
			g.spectrum[j] = scale(-float64(j)*float64(j), z)
		}
	}
	clear(g.spectrum[len(u):])
	return g.plan.Sequence(g.fields[derivative], g.spectrum)
}

func (g *grid) coefficients(values []float64) []complex128 {
	return g.plan.Coefficients(g.spectrum, values)
}
