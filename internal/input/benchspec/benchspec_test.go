package benchspec

import (
	"slices"
	"strings"
	"testing"
)

func TestParseModes(t *testing.T) {
	for text, want := range map[string]Shape{"64": {64}, "32x16": {32, 16}, "1x2x3": {1, 2, 3}} {
		if got, err := ParseModes(text); err != nil || !slices.Equal(got, want) {
			t.Errorf("%q gives %v, %v", text, got, err)
		}
	}
	for _, text := range []string{"", "0", "-4", "1.5", "8x", "1x1x1x1", "500x500x500", "9223372036854775807"} {
		if _, err := ParseModes(text); err == nil || !strings.Contains(err.Error(), `"`+text+`"`) {
			t.Errorf("%q gives the error %v", text, err)
		}
	}
}
