package problem

import (
	"regexp"
	"slices"
	"strings"

	"github.com/qwave/qwave/internal/model/expr"
	"github.com/qwave/qwave/internal/model/naming"
)

// variableNames have a meaning in some expression.
var variableNames = append(naming.InExpressions(naming.U), naming.Xi, naming.Kappa)

var (
	// A name becomes a folder in the store, so it has no dots or separators.
	identifier = regexp.MustCompile(`^[A-Za-z][A-Za-z0-9_]*$`)
	// Windows cannot make folders with these names.
	deviceName = regexp.MustCompile(`^(con|prn|aux|nul|com[0-9]|lpt[0-9])$`)
)

func checkSpelling(key, name string) error {
	switch {
	case len(name) > maxNameLength:
		return keyErrorf(key, "the name is beyond the limit of %d characters", maxNameLength)
	case !identifier.MatchString(name):
		return keyErrorf(key, "%q is not a valid name: start with a letter, and use only A-Z, a-z, 0-9 and _", name)
	}
	return nil
}

func checkName(key, name string) error {
	if slices.Contains(naming.InStore(naming.U), name) {
		return keyErrorf(key, "the name %q is reserved for a variable of the result; choose another", name)
	}
	return checkSpelling(key, name)
}

func checkParameterName(key, name string) error {
	if name == naming.Kappa {
		return keyErrorf(key, `the name "kappa" is reserved; to vary it, name the parameter eps, say, and set equation.kappa = "eps"`)
	}
	if expr.Reserved(name) || slices.Contains(variableNames, name) {
		return keyErrorf(key, "the name %q is reserved, since it has a meaning in expressions; choose another", name)
	}
	return checkName(key, name)
}

// folders maps the names in a store, in lower case, to their owners. Case is
// ignored because the file systems of macOS and Windows ignore it.
type folders map[string]string

// storeFolders holds the store's own variables and dimensions.
func (r *Resolved) storeFolders() (folders, error) {
	taken, shared := folders{}, naming.InStore()
	for _, name := range shared {
		taken[name] = "the result's variable " + name
	}
	for _, f := range r.Fields {
		for _, name := range naming.InStore(f.Naming)[len(shared):] {
			if err := taken.claim(f.Key, name); err != nil {
				return nil, err
			}
			taken[strings.ToLower(name)] = "the result's variable " + name
		}
	}
	return taken, nil
}

func (taken folders) claim(key, name string) error {
	folded := strings.ToLower(name)
	if deviceName.MatchString(folded) {
		return keyErrorf(key, "the name %q is reserved, since Windows cannot store it; choose another", name)
	}
	if owner, ok := taken[folded]; ok {
		return keyErrorf(key, "the name collides with %s (stored names must differ in more than letter case); choose another", owner)
	}
	taken[folded] = key
	return nil
}
