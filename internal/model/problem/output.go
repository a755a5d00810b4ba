package problem

import (
	"slices"
)

func (r *Resolved) resolveOutput() (err error) {
	o := &r.Output
	taken, err := r.storeFolders()
	if err != nil {
		return err
	}
	var fieldNames []string // that can be kept, in the order of the store
	for _, f := range r.Fields {
		fieldNames = append(fieldNames, f.Naming.Outputs()...)
	}
	wanted := map[string]bool{}
	for _, given := range o.Fields {
		name, err := choose("output.fields", "field", given, fieldNames)
		if err != nil {
			return err
		}
		wanted[name] = true
	}
	o.Fields = slices.DeleteFunc(fieldNames, func(name string) bool { return !wanted[name] })

	if len(o.Points) == 0 {
		o.Points = r.Nodes()
	}
	if o.Points, err = spread("output.points", o.Points, len(r.Space.Modes)); err != nil {
		return err
	}
	if err := checkGrid("output.points", o.Points); err != nil {
		return err
	}

	for _, p := range r.Varying {
		if err := taken.claim(p.key(), p.Name); err != nil {
			return err
		}
	}
	if err := r.resolveIntegrals(taken); err != nil {
		return err
	}
	if err := r.resolveProbes(taken); err != nil {
		return err
	}
	r.resolveKShells(taken)
	return nil
}

func (r *Resolved) resolveIntegrals(taken folders) error {
	if n := len(r.Output.Integrals); n > maxIntegrals {
		return keyErrorf("output.integrals", "%d integrals are beyond the limit of %d", n, maxIntegrals)
	}
	r.Output.Integrals = slices.Clone(r.Output.Integrals)
	for _, integral := range r.Output.Integrals {
		key := "output.integrals." + integral.Name
		if err := checkName(key, integral.Name); err != nil {
			return err
		}
		if err := taken.claim(key, integral.Name); err != nil {
			return err
		}
		density, err := r.parse(key, integral.Density, r.pointScope())
		if err != nil {
			return err
		}
		r.Integrals = append(r.Integrals, density)
	}
	return nil
}
