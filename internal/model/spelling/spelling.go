// Package spelling finds the name that a mistyped one was meant to be.
package spelling

import "strings"

// Nearest returns the first of the known names closest to name, ignoring
// letter case, if it is close enough to be a slip of the fingers.
func Nearest(name string, known []string) (nearest string, ok bool) {
	typed := []rune(strings.ToLower(name))
	limit := min((len(typed)+1)/3, 3)
	for _, candidate := range known {
		if d := distance(typed, []rune(strings.ToLower(candidate))); d <= limit {
			nearest, ok, limit = candidate, true, d-1
		}
	}
	return nearest, ok
}

// distance counts the insertions, deletions, replacements and swaps of
// neighbours that turn a into b.
func distance(a, b []rune) int {
	older, last, row := make([]int, len(b)+1), make([]int, len(b)+1), make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range a {
		older, last, row = last, row, older
		row[0] = i + 1
		for j := range b {
			replace := last[j]
			if a[i] != b[j] {
				replace++
			}
			row[j+1] = min(replace, row[j]+1, last[j+1]+1)
			if i > 0 && j > 0 && a[i] == b[j-1] && a[i-1] == b[j] {
				row[j+1] = min(row[j+1], older[j-1]+1)
			}
		}
	}
	return row[len(b)]
}
