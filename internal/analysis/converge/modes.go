package converge

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// Modes has one K per axis.
type Modes []int

// ParseModes reads "32", or "32x16" with one K per axis.
func ParseModes(text string) (Modes, error) {
	var modes Modes
	for word := range strings.SplitSeq(strings.ToLower(text), "x") {
		k, err := strconv.Atoi(strings.TrimSpace(word))
		if err != nil || k < 1 {
			return nil, fmt.Errorf("%q is not a positive whole number such as 32, nor one per axis such as 32x16", text)
		}
		modes = append(modes, k)
	}
	return modes, nil
}

func (m Modes) String() string {
	words := make([]string, len(m))
	for axis, k := range m {
		words[axis] = strconv.Itoa(k)
	}
	return strings.Join(words, "x")
}

// Largest is the largest K of any axis.
func (m Modes) Largest() int { return slices.Max(m) }

// scaled multiplies every K by a factor, and leaves at least 1.
func (m Modes) scaled(factor float64) Modes {
	scaled := make(Modes, len(m))
	for axis, k := range m {
		scaled[axis] = max(1, int(float64(k)*factor))
	}
	return scaled
}
