package store

import (
	"slices"

	"github.com/qwave/qwave/internal/model/naming"
	"github.com/qwave/qwave/internal/model/problem"
	"github.com/qwave/qwave/internal/spectral/grid"
	"github.com/qwave/qwave/internal/store/zarr"
)

// Spec says what a job stores.
type Spec struct {
	Members int
	Times   int
	Time    func(index int) float64

	Modes, Points []int // by axis
	Length        []float64
	Origin        []float64 // nil for 0
	Shells        int       // length of the spectrum
	KShells       problem.KShells

	Unknowns   []naming.Field // nil for u alone
	Fields     []string       // of their u, ut, u_hat and ut_hat
	Float32    bool
	Statistics bool
	Integrals  []Quantity
	Probes     []Quantity
	Parameters []Quantity
}

// Quantity is a variable with a line that says what it holds.
type Quantity struct{ Name, Description string }

// memberChunk is the chunk length of the member coordinate.
const memberChunk = 1 << 20

func (s Spec) series() []Quantity { return slices.Concat(s.diagnostics(), s.Integrals, s.Probes) }

// modeAxes returns the names and lengths of the axes of the coefficients.
func (s Spec) modeAxes() (dims []string, shape []int) {
	for axis := range s.Modes {
		_, count := grid.CoefficientRange(s.Modes, axis)
		dims, shape = append(dims, naming.ModeAxis(axis)), append(shape, count)
	}
	if len(dims) == 1 {
		dims[0] = naming.Shell
	}
	return dims, shape
}

func isCoefficients(field string) bool {
	_, coefficients := naming.CutHat(field)
	return coefficients
}

// field describes a field of one member at one time.
func (s Spec) field(name string) zarr.Array {
	a := zarr.Array{Name: name, Description: s.describeOutput(name), DType: zarr.Float64}
	a.Dims, a.Shape = naming.Axes(len(s.Points)), s.Points
	if s.Float32 {
		a.DType = zarr.Float32
	}
	if isCoefficients(name) {
		a.Dims, a.Shape = s.modeAxes()
		a.DType = zarr.Complex128
		if s.Float32 {
			a.DType = zarr.Complex64
		}
	}
	a.Chunks = a.Shape
	return a
}

// largestFieldBytes counts the largest output once for each unknown.
func (s Spec) largestFieldBytes() float64 {
	largest := 0
	for _, name := range s.Fields {
		largest = max(largest, s.field(name).ChunkBytes())
	}
	return float64(largest) * float64(len(s.unknowns()))
}

// gridPoints is the number of points of the grid that fields are stored on.
func (s Spec) gridPoints() int {
	points := 1
	for _, n := range s.Points {
		points *= n
	}
	return points
}

// summaryBytes is the size of the statistics at one time.
func (s Spec) summaryBytes() float64 {
	if !s.Statistics {
		return 0
	}
	return float64(8 * (1 + len(s.unknowns())*(momentCount*s.gridPoints()+s.spectraLen())))
}

// along gives an array one more dimension, in front.
func along(dim string, length, chunk int, a zarr.Array) zarr.Array {
	a.Dims = slices.Concat([]string{dim}, a.Dims)
	a.Shape = slices.Concat([]int{length}, a.Shape)
	a.Chunks = slices.Concat([]int{chunk}, a.Chunks)
	return a
}

func (q Quantity) scalar(t zarr.DType) zarr.Array {
	return zarr.Array{Name: q.Name, Description: q.Description, DType: t}
}

// variables lists every array but the coordinates.
func (s Spec) variables(l Layout) []zarr.Array {
	var arrays []zarr.Array
	perMember := func(a zarr.Array) { arrays = append(arrays, along(naming.Member, l.Members, l.Block, a)) }
	perTime := func(a zarr.Array, chunk int) zarr.Array { return along(naming.Time, l.Times, chunk, a) }

	for _, name := range s.Fields {
		perMember(perTime(s.field(name), l.Segment))
	}
	for _, q := range s.series() {
		perMember(perTime(q.scalar(zarr.Float64), l.Series))
	}
	for _, q := range s.Parameters {
		perMember(q.scalar(zarr.Float64))
	}
	perMember(Quantity{naming.Status, "0 finished, 1 not finite, 2 not hyperbolic, NaN not yet run"}.scalar(zarr.Float32))
	perMember(Quantity{naming.FailedAt, "time at which the failure was found"}.scalar(zarr.Float64))
	if !s.Statistics {
		return arrays
	}
	for _, f := range s.unknowns() {
		for _, q := range moments(f) {
			a := q.scalar(zarr.Float64)
			a.Dims, a.Shape, a.Chunks = naming.Axes(len(s.Points)), s.Points, s.Points
			arrays = append(arrays, perTime(a, l.Segment))
		}
	}
	for _, a := range s.kSpectra() {
		arrays = append(arrays, perTime(a, l.Segment))
	}
	for _, f := range s.unknowns() {
		spectrum := Quantity{f.Spectrum(), "mean of |" + naming.Hat(f.Value()) + "|^2 over members and over a shell of modes"}.scalar(zarr.Float64)
		arrays = append(arrays, perTime(along(naming.Shell, s.Shells, s.Shells, spectrum), l.Segment))
	}
	alive := Quantity{naming.Alive, "members that the statistics cover"}.scalar(zarr.Float64)
	return append(arrays, perTime(alive, l.Times))
}

// coordinate is an array that labels a dimension, with the rule for its values.
type coordinate struct {
	zarr.Array
	value func(index int) float64
}

func (s Spec) coordinates() []coordinate {
	var all []coordinate
	add := func(name string, t zarr.DType, length int, value func(int) float64) {
		all = append(all, coordinate{along(name, length, length, zarr.Array{Name: name, DType: t}), value})
	}
	from := func(first int) func(int) float64 {
		return func(i int) float64 { return float64(first + i) }
	}
	add(naming.Member, zarr.Int64, s.Members, from(0))
	all[0].Chunks[0] = min(s.Members, memberChunk)
	add(naming.Time, zarr.Float64, s.Times, s.Time)
	for axis, n := range s.Points {
		origin := 0.0
		if s.Origin != nil {
			origin = s.Origin[axis]
		}
		add(naming.Axes(len(s.Points))[axis], zarr.Float64, n, func(i int) float64 { return origin + s.Length[axis]*float64(i)/float64(n) })
	}
	add(naming.Shell, zarr.Int64, s.Shells, from(0))
	if len(s.Modes) > 1 && slices.ContainsFunc(s.Fields, isCoefficients) {
		dims, shape := s.modeAxes()
		for axis, n := range shape {
			first, _ := grid.CoefficientRange(s.Modes, axis)
			add(dims[axis], zarr.Int64, n, from(first))
		}
	}
	return append(all, s.shellCoordinates()...)
}

// arrays lists everything in a store.
func (s Spec) arrays(l Layout) []zarr.Array {
	arrays := s.variables(l)
	for _, c := range s.coordinates() {
		arrays = append(arrays, c.Array)
	}
	return arrays
}

// isCoordinate reports whether the job alone gives the values of a.
func isCoordinate(a zarr.Array) bool {
	return a.Dims[0] == a.Name || a.Dims[0] != naming.Member && a.Dims[0] != naming.Time
}

func isPerMember(a zarr.Array) bool { return a.Dims[0] == naming.Member && !isCoordinate(a) }
func isStatistic(a zarr.Array) bool { return a.Dims[0] == naming.Time && !isCoordinate(a) }

// isObserved reports whether a holds values that the solver observes.
func isObserved(a zarr.Array) bool {
	return isPerMember(a) && a.Name != naming.Status && a.Name != naming.FailedAt
}

// Sizes are the bytes that a job takes, as floats since absurd jobs overflow.
type Sizes struct {
	Buffers   float64 // the chunks of one block in progress
	Summary   float64 // the statistics of one segment
	PerBlock  float64 // on the disk
	Shared    float64 // on the disk: coordinates and merged statistics
	Temporary float64 // on the disk, per block, until the statistics are merged
	Files     float64 // in the finished store
}

// Sizes works out what the job takes in a layout.
func (s Spec) Sizes(l Layout) Sizes {
	const page = 4096 // the least that a file takes
	z := Sizes{Summary: s.summaryBytes() * float64(l.Segment)}
	if s.Statistics {
		z.Temporary = max(page, z.Summary) * float64(l.Segments())
	}
	z.PerBlock, z.Files = page, float64(l.Blocks()) // the seals
	for _, a := range s.arrays(l) {
		chunk := float64(a.DType.Size())
		chunks := 1.0
		for axis, n := range a.Chunks {
			chunk *= float64(n)
			chunks *= float64(a.ChunkCount(axis))
		}
		z.Files += 2 + chunks
		z.Shared += 3 * page
		switch {
		case isPerMember(a):
			z.Buffers += chunk
			z.PerBlock += max(page, chunk) * chunks / float64(l.Blocks())
		default:
			z.Shared += chunk * chunks
		}
	}
	return z
}
