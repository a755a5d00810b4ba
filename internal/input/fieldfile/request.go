package fieldfile

import (
	"fmt"
	"slices"

	"github.com/qwave/qwave/internal/input/sampled"
)

// The values of Options.Members.
const (
	Rows    = "rows"    // the first axis counts the members
	Columns = "columns" // the last does
)

// Options are what a job says about a file. Each that is left out is told from
// the file where that is certain, and otherwise has its default.
type Options struct {
	Endpoint []bool // the grid includes the end of the period; one for all axes, or one for each
	Members  string // Rows or Columns
	Axes     string // the order of the file's axes, such as "yx"
	Variable string // an array of a .npz file, or a column's heading or number
	Index    *bool  // the first column numbers the rows
}

// Request describes the field that a file is to give.
type Request struct {
	Options
	Modes          []int
	Origin, Length []float64
	// Names are what the field may be called in the file, and Others what the job's other fields may.
	Names, Others []string
	// EnsembleSize is the number of members that the job states, or 0.
	EnsembleSize int
}

func (q Request) dims() int { return len(q.Modes) }

// Check refuses options that fit no file in a box of dims axes. It returns the key at fault.
func (o Options) Check(dims int) (key string, err error) {
	switch {
	case len(o.Endpoint) > 1 && len(o.Endpoint) != dims:
		return "endpoint", fmt.Errorf("has %d entries, but space.modes has %d; give one value, or one per axis", len(o.Endpoint), dims)
	case !slices.Contains([]string{"", Rows, Columns}, o.Members):
		return "members", fmt.Errorf("must be %q or %q, not %s; their number is ensemble.members", Rows, Columns, quote(o.Members))
	case o.Axes != "":
		return "axes", sampled.CheckOrder(o.Axes, dims)
	}
	return "", nil
}

// endpoint returns what the options say of an axis, if anything.
func (o Options) endpoint(axis int) (included, stated bool) {
	if len(o.Endpoint) == 0 {
		return false, false
	}
	return o.Endpoint[min(axis, len(o.Endpoint)-1)], true
}
