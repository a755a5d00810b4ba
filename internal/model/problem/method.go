package problem

import (
	"cmp"

	"github.com/qwave/qwave/internal/model/expr"
	"github.com/qwave/qwave/internal/model/method"
)

func (r *Resolved) resolveMethod() (err error) {
	t := &r.Time
	if t.Method, err = choose("time.method", "method", cmp.Or(t.Method, "ti1"), append(method.Names(), method.Custom, method.Splitting)); err != nil {
		return err
	}
	c, takesC := method.DefaultC(t.Method)
	if t.C != nil {
		if !takesC {
			return keyErrorf("time.c", "the method %s has no constant c; remove it, or use nti", t.Method)
		}
		c = *t.C
	}
	if err := checkRange("time.c", c, 0, maxMagnitude); err != nil {
		return err
	}
	if takesC {
		t.C = &c
	}

	custom := t.Method == method.Custom
	for _, part := range []struct {
		key   string
		given bool
	}{{"time.c1", t.C1 != nil}, {"time.b", t.B != ""}, {"time.bbar", t.BBar != ""}} {
		if part.given && !custom {
			return keyErrorf(part.key, `is for method = "custom" only, but the method is %s`, t.Method)
		}
		if custom && !part.given {
			return keyErrorf(part.key, "is missing; a custom method needs c1, b and bbar")
		}
	}
	if err := r.checkSplittingKeys(); err != nil {
		return err
	}
	switch t.Method {
	case method.Custom:
		err = r.resolveCustom()
	case method.Splitting:
		err = r.resolveSplitting()
	default:
		if r.Method, err = method.Named(t.Method, c); err != nil {
			err = &KeyError{"time.method", err}
		}
	}
	if err != nil {
		return err
	}
	return r.resolveOrder()
}

func (r *Resolved) resolveCustom() (err error) {
	stage := &method.OneStage{C1: *r.Time.C1}
	r.Method = method.Method{Name: method.Custom, OneStage: stage}
	if err := checkRange("time.c1", stage.C1, 0, 1); err != nil {
		return err
	}
	if stage.B, err = r.parseWeight("time.b", r.Time.B); err != nil {
		return err
	}
	stage.BBar, err = r.parseWeight("time.bbar", r.Time.BBar)
	return err
}

// parseWeight reads a function of xi, and tries it at both ends of the range
// of hΩ. The usual mistake is sin(xi)/xi with no mass.
func (r *Resolved) parseWeight(key, source string) (*expr.Expr, error) {
	e, err := expr.Parse(source, expr.Scope{Variables: []string{"xi"}})
	if err != nil {
		return nil, &KeyError{key, err}
	}
	h := cmp.Or(r.Timeline.LongestStep(), r.Time.Step)
	low, high := r.Frequencies(r.Space.Modes)
	for _, xi := range []float64{h * low, h * high} {
		if v := method.At(e, xi); !finite(v) {
			return nil, keyErrorf(key, "is %v at xi = %.4g, which this job needs; for sin(xi)/xi write sinc(xi)", v, xi)
		}
	}
	return e, nil
}
