package expr

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
)

const secondDerivativeHint = "expressions hold no second derivatives. The equation has Δu already, and equation.a is the factor of a further Δu: " +
	"for u*uxx, set a = \"u\""

var (
	derivative = regexp.MustCompile(`(?i)^([a-z]\w*?)_?([xyzt](?:_?[xyzt])+)$`)
	operator   = regexp.MustCompile(`(?i)^(lap|lapl|laplace|laplacian|nabla2?|del2|d2)(_?u(_?dx2)?)?$`)
)

// derivativeHint is for an unknown name that spells a derivative, and so is no slip of the fingers.
func derivativeHint(name string, known []string) string {
	match := derivative.FindStringSubmatch(name)
	last := len(name) - 1
	switch {
	case last > 0 && slices.Contains(known, name[:last]+"_"+name[last:]):
		return "write " + name[:last] + "_" + name[last:]
	case operator.MatchString(name):
		return secondDerivativeHint
	case slices.Contains([]string{"diff", "grad", "gradient", "D", "dx", "dudx", "du_dx"}, name) && slices.Contains(known, "ux"):
		return "the derivatives of u are ux, uy, uz and ut; a second derivative goes through equation.a"
	case match == nil || !strings.EqualFold(match[1], "u") && !slices.Contains(known, match[1]):
		return ""
	}
	switch letters := strings.ReplaceAll(strings.ToLower(match[2]), "_", ""); {
	case letters == "tt":
		return "that is the left side of the equation; state only the terms on its right"
	case len(letters) == 2 && letters[0] == letters[1] && !strings.EqualFold(match[1], "u"):
		return fmt.Sprintf("expressions hold no second derivatives. The equation of %s has Δ%[1]s already, and fields.%[1]s.a is the factor of a further one; "+
			"in that of another field, put %[1]s_%c in the flux", match[1], letters[0])
	case len(letters) == 2 && letters[0] == letters[1]:
		return secondDerivativeHint
	}
	return "expressions hold first derivatives only; the one second derivative is Δu, whose factor is equation.a. " +
		"For the derivative of a term use equation.flux, and for linear terms of higher order equation.dispersion"
}

var (
	foreignExponent = regexp.MustCompile(`^[dDqQ]([-+]?\d+)`)
	digitGroup      = regexp.MustCompile(`^[_ ]\d{3}(\D|$)`)
)

// numberHint explains a number written as in another language. The rest is the text that follows it.
func numberHint(number, rest string) string {
	if match := foreignExponent.FindStringSubmatch(rest); match != nil {
		return "write the exponent with e, as in " + number + "e" + match[1] + ", and a product with *"
	}
	next := tokenPatterns[nameToken].FindString(rest)
	switch {
	case digitGroup.MatchString(rest):
		return "write a number without separators, as in 10000 or 1e4"
	case next == "_dp" || next == "_wp" || next == "_8" || next == "_real64":
		return "write the number without " + next
	case next == "e" || next == "E":
		return "an exponent needs its digits, with no space, as in 1e-3"
	case next == "i" || next == "im" || next == "j" && number == "1":
		return "expressions are real; give complex coefficients as { re = …, im = … }, and write a product with *"
	}
	return ""
}
