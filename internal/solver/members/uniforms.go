package members

import (
	"github.com/qwave/qwave/internal/model/naming"
	"github.com/qwave/qwave/internal/model/problem"
)

// Uniforms lists the variables that differ by member, but neither from point to point nor in time.
func Uniforms(r *problem.Resolved) []string {
	names := []string{naming.Member}
	for _, p := range r.Varying {
		names = append(names, p.Name)
	}
	return names
}
