package store

import (
	"encoding/json"
	"fmt"
	"hash/crc32"
	"io/fs"
	"slices"
	"strings"

	"github.com/qwave/qwave/internal/model/naming"
	"github.com/qwave/qwave/internal/store/zarr"
)

// Attributes are those of the store's root group.
type Attributes struct {
	Job             string `json:"job"` // resolved, as TOML
	ProgramVersion  string `json:"program_version"`
	FormatVersion   int    `json:"format_version"`
	NumericsVersion int    `json:"numerics_version"`
}

// Header is what a store records of its run.
type Header struct {
	Job             string
	ProgramVersion  string
	NumericsVersion int
	Identity        map[string]string
	// Choices holds what the program settled for the job, by job key, such as the
	// step that meets a tolerance. They bind every later run, extensions included.
	Choices map[string]string
	// KeepsState says that each block leaves the last state of its members.
	KeepsState bool
	// EarlierEnds are the times at which the job ended before it was extended.
	EarlierEnds []float64
}

// A manifest describes a store so fully that all Zarr metadata can be written
// from it. That of format 1 has only the layout and the identity.
type manifest struct {
	Attributes `json:"attributes"`
	Layout     `json:"layout"`

	// See [Header] for these.
	Identity    map[string]string `json:"identity"`
	Choices     map[string]string `json:"choices,omitempty"`
	KeepsState  bool              `json:"keeps_state"`
	EarlierEnds []float64         `json:"earlier_ends,omitempty"`

	Inherited Inheritance `json:"inherited,omitempty"`
	// Stamp is in every record, so that those of another job cannot pass as this one's.
	Stamp  string       `json:"stamp"`
	Listed []zarr.Array `json:"arrays"` // sorted by name
}

var manifestKeys = []string{manifestKey, manifestCopyKey}

func newManifest(h Header, spec Spec, layout Layout) manifest {
	arrays := spec.arrays(layout)
	slices.SortFunc(arrays, func(a, b zarr.Array) int { return strings.Compare(a.Name, b.Name) })
	return manifest{
		Attributes: Attributes{h.Job, h.ProgramVersion, FormatVersion, h.NumericsVersion}, Layout: layout,
		Identity: h.Identity, Choices: h.Choices, KeepsState: h.KeepsState, EarlierEnds: h.EarlierEnds,
		Stamp:  fmt.Sprintf("@%08x", crc32.ChecksumIEEE(fmt.Append(nil, h.Identity, h.Choices, h.EarlierEnds, layout))),
		Listed: arrays,
	}
}

// HasChecksums is false for format 1, where only private records have them.
func (m manifest) HasChecksums() bool { return m.FormatVersion >= 2 }

// zarrMetadata returns the Zarr metadata files, by key.
func (m manifest) zarrMetadata() (map[string][]byte, error) {
	return zarr.Group[Attributes]{Attributes: m.Attributes, Arrays: m.Listed}.Files()
}

// readManifest takes whichever copy is whole.
func (s *Store) readManifest() error {
	for _, key := range manifestKeys {
		if m, err := readDocument[manifest](s.files, key); err == nil {
			s.manifest = m
			return nil
		}
	}
	text, err := fs.ReadFile(s.files, manifestKey)
	if err == nil && (json.Unmarshal(text, &s.manifest) != nil || s.Identity == nil) {
		err = badRecord(manifestKey)
	}
	if err != nil {
		return s.beyondRepair(err)
	}
	return s.readFormat1Metadata()
}

// readFormat1Metadata falls back on the files that the consolidated one repeats.
func (s *Store) readFormat1Metadata() error {
	text, _ := fs.ReadFile(s.files, zarr.Consolidated)
	group, err := zarr.Parse[Attributes](text)
	if err != nil {
		if text, err = zarr.Consolidate(s.files); err == nil {
			group, err = zarr.Parse[Attributes](text)
		}
	}
	if err != nil {
		return s.damaged("%s cannot be read, nor can the files that it repeats: %w", zarr.Consolidated, err)
	}
	if group.Attributes.FormatVersion != 1 {
		return s.damaged("%s and %s disagree about the format", zarr.Consolidated, manifestKey)
	}
	s.Attributes, s.Listed = group.Attributes, group.Arrays
	return nil
}

// checkManifest makes sure of everything that the other methods take for granted.
func (s *Store) checkManifest() error {
	if s.NumericsVersion < 1 || s.Job == "" {
		return s.damaged("%s lacks the job or a version", zarr.Consolidated)
	}
	if !s.Layout.valid() || len(s.Identity) == 0 {
		return s.damaged("%s lacks the job or a usable layout", manifestKey)
	}
	for _, name := range []string{naming.Status, naming.FailedAt} {
		if a, ok := s.Array(name); !ok || !slices.Equal(a.Dims, []string{naming.Member}) {
			return s.damaged("%s and %s disagree about %s", zarr.Consolidated, manifestKey, name)
		}
	}
	lengths := map[string]int{naming.Member: s.Members, naming.Time: s.Times}
	for _, a := range s.Listed {
		if err := a.Validate(); err != nil {
			return s.damaged("%s: array %q: %w", manifestKey, a.Name, err)
		}
		for axis, dim := range a.Dims {
			if length, seen := lengths[dim]; seen && length != a.Shape[axis] {
				return s.damaged("%s and %s disagree about the length of %s", zarr.Consolidated, manifestKey, dim)
			}
			lengths[dim] = a.Shape[axis]
		}
		if isPerMember(a) && a.Chunks[0] != s.Block {
			return s.damaged("%s and %s disagree about %s", zarr.Consolidated, manifestKey, a.Name)
		}
	}
	return nil
}

// CheckSpec verifies that the store has just the arrays that a job writes.
func (s *Store) CheckSpec(spec Spec) error {
	wanted := spec.arrays(s.Layout)
	for _, want := range wanted {
		got, _ := s.Array(want.Name)
		if got.DType != want.DType || !slices.Equal(got.Dims, want.Dims) ||
			!slices.Equal(got.Shape, want.Shape) || !slices.Equal(got.Chunks, want.Chunks) {
			return s.damaged("the metadata of %s do not fit the job", want.Name)
		}
	}
	if s.Members != spec.Members || s.Times != spec.Times || len(s.Listed) != len(wanted) {
		return s.damaged("its variables do not fit the job")
	}
	return nil
}
