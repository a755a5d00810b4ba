package problem

import "cmp"

// Precision names the format of the numbers that steps are taken in.
type Precision string

// The precisions.
const (
	Float64 Precision = "float64"
	Float32 Precision = "float32"
)

func (r *Resolved) resolvePrecision() error {
	name, err := choose("time.precision", "precision", string(cmp.Or(r.Time.Precision, Float64)), []string{string(Float64), string(Float32)})
	r.Time.Precision = Precision(name)
	return err
}
