package problem

import (
	"reflect"
	"slices"
	"strings"

	"github.com/qwave/qwave/internal/model/expr"
	"github.com/qwave/qwave/internal/model/naming"
)

// takenFromFields are the built-in names, beside the functions, that no field may have.
var takenFromFields = slices.Concat(naming.InExpressions(), naming.InStore(),
	[]string{naming.Clock, naming.Kappa, "kx", "ky", "kz", "pi", "from", "from_time"})

// keySuffixes turn a field's name into the other keys of [initial].
var keySuffixes = []string{"_t", "_hat", "_file"}

// checkSystem checks what named fields ask of the rest of a problem.
func (r *Resolved) checkSystem() error {
	if len(r.System) == 0 {
		return nil
	}
	if !reflect.DeepEqual(r.Equation, Equation{Kappa: r.Equation.Kappa}) {
		return keyErrorf("equation", "holds only kappa where the fields have names; give each field its own terms")
	}
	if r.Initial.U != (Field{}) || r.Initial.Ut != (Field{}) {
		return keyErrorf("initial", "has no u where the fields have names; give each field its own data")
	}
	owners := map[string]string{} // of the variables of expressions
	for _, u := range r.System {
		if err := u.CheckName(); err != nil {
			return err
		}
		if u.Equation.Kappa != "" {
			return keyErrorf(u.Key()+".kappa", "belongs under [equation], since all fields share it")
		}
		for _, name := range naming.InExpressions(u.Naming())[len(naming.InExpressions()):] {
			if owner, taken := owners[name]; taken && owner == u.Name {
				return keyErrorf(u.Key(), "is defined twice")
			} else if taken {
				return keyErrorf(u.Key(), "the name %q stands for a derivative of the field %s; choose another", name, owner)
			}
			owners[name] = u.Name
		}
	}
	for _, p := range r.Parameters {
		if owner, taken := owners[p.Name]; taken {
			return keyErrorf(p.key(), "the name %q belongs to the field %s; choose another", p.Name, owner)
		}
	}
	return nil
}

// CheckName refuses a name that no field of a system may have.
func (u Unknown) CheckName() error {
	key := "fields." + u.Name
	if err := checkSpelling(key, u.Name); err != nil {
		return err
	}
	switch {
	case expr.IsFunction(u.Name):
		return keyErrorf(key, "%q is a function, and cannot name a field; choose another name", u.Name)
	case slices.Contains(takenFromFields, u.Name):
		return keyErrorf(key, "the name %q is reserved; choose another", u.Name)
	}
	for _, suffix := range keySuffixes {
		if strings.HasSuffix(u.Name, suffix) {
			return keyErrorf(key, "a field's name cannot end in %s, which has a meaning under [initial]; choose another", suffix)
		}
	}
	return nil
}
