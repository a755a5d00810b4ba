package ensemble

import (
	"crypto/sha256"
	"encoding/binary"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/qwave/qwave/internal/input/job"
	"github.com/qwave/qwave/internal/model/naming"
	"github.com/qwave/qwave/internal/solver"
)

var update = flag.Bool("update", false, "rewrite "+bitsFile)

const bitsFile = "testdata/bits.txt"

// releasedNumerics is the latest numerics version that users have. Its bits are final.
const releasedNumerics = 1

// describeLayouts gives the layouts of real jobs, at sizes where each of the aims
// of store.ChooseLayout decides, the model of cost among them.
func describeLayouts(t *testing.T) (lines []string) {
	for _, path := range releasedJobs(t, "examples") {
		for _, members := range []int{1, 300, 4096, 50_000, 100_000_000} {
			j := must(job.Load(path+".toml", []string{fmt.Sprint("ensemble.members=", members)}))
			l := (&Plan{job: j, spec: specOf(j)}).chooseLayout()
			lines = append(lines, fmt.Sprintf("%s, %d members: tile %d, block %d, segment %d, series %d",
				filepath.Base(path), members, l.Tile, l.Block, l.Segment, l.Series))
		}
	}
	return lines
}

// describeStatistics hashes statistics that are merged within tiles, blocks and the ensemble.
func describeStatistics(t *testing.T) (lines []string) {
	for _, c := range []struct{ name, sets string }{
		{"examples/ensemble", "ensemble.members=700 time.end=1 output.every=0.5"},
		{"examples/phi4", "ensemble.members=20 time.end=2"},
		{"stores/small", "time.step=1/64"},
		{"stores/padded-512", "ensemble.members=35 time.step=1/32"},
		{"stores/plane-small", "ensemble.members=300 time.step=1/16"},
	} {
		s := finish(t, must(job.Load(filepath.Join(releaseData, c.name+".toml"), strings.Fields(c.sets))), newPath(t), workers(2))
		hash := sha256.New()
		for _, name := range append(naming.U.Moments(), naming.U.Spectrum(), naming.Alive) {
			if err := binary.Write(hash, binary.LittleEndian, must(s.Read(name))); err != nil {
				t.Fatal(err)
			}
		}
		lines = append(lines, fmt.Sprintf("%s, in %d blocks: statistics %x", filepath.Base(c.name), s.Blocks(), hash.Sum(nil)[:16]))
	}
	return lines
}

// The layout fixes the order in which statistics are merged, and so their rounding.
func TestLayoutsAndStatisticsKeepTheirBits(t *testing.T) {
	got := append([]string{fmt.Sprint("numerics version ", solver.NumericsVersion)}, describeLayouts(t)...)
	got = append(got, describeStatistics(t)...)
	if *update && solver.NumericsVersion > releasedNumerics {
		if err := os.WriteFile(bitsFile, []byte(strings.Join(got, "\n")+"\n"), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	want := strings.FieldsFunc(string(must(os.ReadFile(bitsFile))), func(r rune) bool { return r == '\n' || r == '\r' })
	if len(got) != len(want) {
		t.Fatalf("%d lines, but %s has %d", len(got), bitsFile, len(want))
	}
	for i := range want {
		if got[i] != want[i] {
			t.Errorf("got  %s\nwant %s", got[i], want[i])
		}
	}
	if t.Failed() {
		t.Logf("If this is meant, solver.NumericsVersion must be above %d; then run this test with -update.", releasedNumerics)
	}
}
