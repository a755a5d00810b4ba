package modes

import (
	"math"

	"github.com/qwave/qwave/internal/model/expr"
	"github.com/qwave/qwave/internal/simd"
	"github.com/qwave/qwave/internal/spectral/grid"
)

// A Profile holds a value for each point of a grid, with each row at its place in a round trip.
type Profile []float64

// NewProfile returns room for a profile.
func (p *Processor) NewProfile(g *grid.Grid) Profile {
	end := 0
	p.Machine.Record(func() {
		g.RoundTrip(p.Workspace, nil, []grid.Source{{Array: p.NewArray(), Derivative: grid.Plain}}, grid.Alike(func(place, rows int, _ [][]float64) {
			end = max(end, place+rows)
		}))
	})
	return simd.Rows(end)
}

// Rows is the size of the profile.
func (p Profile) Rows() int { return len(p) / simd.Lanes }

// From returns the rows from a place on.
func (p Profile) From(place int) []float64 { return p[place*simd.Lanes:] }

// Sample sets a profile to the values of an array.
func (p *Processor) Sample(to Profile, g *grid.Grid, array []float64) {
	g.RoundTrip(p.Workspace, nil, []grid.Source{{Array: array, Derivative: grid.Plain}}, grid.Alike(func(place, rows int, values [][]float64) {
		p.Machine.Do(simd.Move, rows, simd.Each(to.From(place)), simd.Each(values[0]))
	}))
}

// Coordinate returns the profile of one coordinate. A round trip keeps the order of its
// points to itself, but the phase of the axis's first mode tells where each of them is.
func (p *Processor) Coordinate(g *grid.Grid, axis int) Profile {
	var sources []grid.Source
	for index := range 2 {
		var amplitude grid.Mode
		amplitude[axis] = 2 + index
		wave := p.NewArray()
		simd.Fill(wave[p.Layout.Offset(amplitude):][:p.Layout.Width()], float64(1-2*index))
		sources = append(sources, grid.Source{Array: wave, Derivative: grid.Plain})
	}
	phase := expr.Compile([]string{"cos", "sin"}, expr.Apply("atan2", expr.Variable("sin"), expr.Variable("cos"))).NewEvaluator()
	phase.SetUniforms(p.Machine, nil)
	profile := p.NewProfile(g)
	g.RoundTrip(p.Workspace, nil, sources, grid.Alike(func(place, rows int, values [][]float64) {
		phase.Run(p.Machine, rows, [][]float64{profile.From(place)}, values[:2])
	}))
	n := float64(g.Shape[axis])
	for i, angle := range profile {
		point := math.Round(angle * n / (2 * math.Pi))
		if point < 0 {
			point += n
		}
		profile[i] = p.Length[axis] * math.Abs(point) / n
	}
	return profile
}

// Locate writes the coordinates of a patch's points, by axis.
func (s *Space) Locate(coordinates [][]float64, g *grid.Grid, p *grid.Patch) {
	stride, last := 1, len(s.Length)-1
	for axis := last; axis >= 0; axis-- {
		n := g.Shape[axis]
		coordinate := func(point int) float64 {
			if last > 0 { // a line has no need of these slow divisions
				point = point / stride % n
			}
			return s.Length[axis] * float64(point) / float64(n)
		}
		// In more dimensions the last axis runs along the rows, and the others do not.
		varyByLane := p.LaneStep != 0 && (last == 0 || axis < last)
		for row := range p.Rows {
			values := coordinates[axis][row*simd.Lanes:][:simd.Lanes]
			switch {
			case row > 0 && axis < last:
				copy(values, coordinates[axis])
			case varyByLane:
				for lane := range values {
					values[lane] = coordinate(p.Point(row, lane))
				}
			default:
				x := coordinate(p.Point(row, 0))
				*(*[simd.Lanes]float64)(values) = [simd.Lanes]float64{x, x, x, x, x, x, x, x}
			}
		}
		stride *= n
	}
}
