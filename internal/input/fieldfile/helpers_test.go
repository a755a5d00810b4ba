package fieldfile

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/qwave/qwave/internal/model/problem"
)

var _ problem.Sampler = (*File)(nil)

func save(t *testing.T, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "u0.dat")
	if err := os.WriteFile(path, []byte(content), 0o666); err != nil {
		t.Fatal(err)
	}
	return path
}

// request asks for u on a box of side 2π with the modes up to 16.
func request(dims int) Request {
	return Request{Modes: slices.Repeat([]int{16}, dims), Origin: make([]float64, dims), Length: slices.Repeat([]float64{2 * math.Pi}, dims),
		Names: []string{"u"}, Others: []string{"ut"}}
}

func open(t *testing.T, path string, dims int) *File {
	t.Helper()
	f, err := Open(path, request(dims))
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { f.Close() })
	return f
}

// expect compares a file with an array whose first axis is the member.
func expect(t *testing.T, f *File, axes []int, values []float64) {
	t.Helper()
	if got := append([]int{f.Members()}, f.Shape()...); !slices.Equal(got, axes) {
		t.Fatalf("members and shape are %v, want %v", got, axes)
	}
	got := make([]float64, f.points())
	for member := range f.Members() {
		if err := f.Read(member, got); err != nil {
			t.Fatal(err)
		}
		if want := values[member*len(got):][:len(got)]; !slices.Equal(got, want) {
			t.Fatalf("member %d starts %v, want %v", member, got[:min(8, len(got))], want[:min(8, len(got))])
		}
	}
}

// refusal is a file that Open must refuse, with the start and a later part of the message.
type refusal struct {
	name, content string
	dims          int
	place, cause  string
}

func expectRefusals(t *testing.T, refusals []refusal) {
	for _, c := range refusals {
		t.Run(c.name, func(t *testing.T) {
			path := save(t, c.content)
			f, err := Open(path, request(c.dims))
			if err == nil {
				f.Close()
				t.Fatalf("read as %d members of shape %v", f.Members(), f.Shape())
			}
			rest, ok := strings.CutPrefix(err.Error(), path+": "+c.place)
			if !ok || !strings.Contains(rest, c.cause) {
				t.Errorf("got %q, want the file, %q and %q", err, c.place, c.cause)
			}
		})
	}
}

func ramp(n int) []float64 {
	values := make([]float64, n)
	for i := range values {
		values[i] = float64(i)
	}
	return values
}
