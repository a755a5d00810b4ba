package problem

import (
	"cmp"
	"fmt"

	"github.com/qwave/qwave/internal/model/method"
)

// resolveOrder leaves Time.Order as 2, as 4 for a composition, or as 0 for a method with a high order of its own.
func (r *Resolved) resolveOrder() error {
	t := &r.Time
	own := method.HighOrder(t.Method)
	if t.Order = cmp.Or(t.Order, 2); t.Order != 2 && t.Order != 4 && t.Order != own {
		if t.Order == 6 {
			return keyErrorf("time.order", `must be 2 or 4, not 6; for order 6 use method = "bm6"`)
		}
		return keyErrorf("time.order", "must be 2 or 4, not %d", t.Order)
	}
	switch {
	case own != 0:
		t.Order = 0
	case t.Order != 4 || r.Method.Symmetric():
	case t.Method == method.Splitting:
		return keyErrorf("time.order", "order 4 needs a symmetric method, whose rotations and kicks read the same backwards; these do not")
	default:
		return keyErrorf("time.order", "order 4 needs a symmetric method, with c1 = 1/2 and sinc(xi)*b = (1 + cos(xi))*bbar; this one is not symmetric")
	}
	return nil
}

// nominalOrder is the order that the job asks for.
func (r *Resolved) nominalOrder(damped bool) int {
	if r.Time.Order == 4 {
		return 4
	}
	return r.Method.Order(damped)
}

// Order is the power of the step in the error, on this equation.
func (r *Resolved) Order() int {
	if r.ForceUsesRate() {
		return min(2, r.nominalOrder(true))
	}
	return r.nominalOrder(r.Damped())
}

// Evaluations counts those of the force in one step.
func (r *Resolved) Evaluations() int { return r.Method.Evaluations(r.Time.Order) }

// orderWarning is for a job that pays for an order which its equation cannot have.
func (r *Resolved) orderWarning() []string {
	asked := r.nominalOrder(false)
	switch {
	case r.Order() == asked || r.Time.Tolerance > 0 && r.Stated.Time.Method == "":
		return nil
	case r.ForceUsesRate():
		return []string{fmt.Sprintf("this run has order 2, not %d: a force that uses u_t, as a damping that depends on x does, limits every method to that; "+
			`time.method = "strang" or "saba2" at order 2 costs less per step`, asked)}
	}
	return []string{fmt.Sprintf(`with damping, %s has order %d, not %d; time.method = "bm4" has that order, and costs less per step`,
		r.Method.Name, r.Order(), asked)}
}

func (r *Resolved) orderNote() []string {
	stated, own := r.Stated.Time, method.HighOrder(r.Time.Method)
	switch {
	case stated.Order != 0 && stated.Tolerance > 0 && stated.Method == "":
		return []string{"time.order is not used, since time.tolerance chooses the method; name one in time.method to keep it"}
	case stated.Order != 0 && own != 0 && stated.Order != own:
		return []string{fmt.Sprintf("time.order is not used, since %s has order %d by itself", r.Time.Method, own)}
	}
	return nil
}
