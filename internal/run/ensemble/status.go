package ensemble

import (
	"slices"

	"github.com/qwave/qwave/internal/run/accuracy"
	"github.com/qwave/qwave/internal/run/claim"
	"github.com/qwave/qwave/internal/run/shard"
	"github.com/qwave/qwave/internal/store"
)

// Status is the state of a store at one moment.
type Status struct {
	store.Attributes
	Members      int
	Tally        store.Tally
	Checkpointed int // pending members in blocks that have a checkpoint

	HasStatistics, Merged bool
	LostCoordinates       bool // by a repair

	Accuracy *accuracy.Estimate // nil if none was made
	Warnings []string
	// Method and Step are what a tolerance has led to, or empty.
	Method, Step string

	Running []claim.Holder
	// Launch is the latest, if one is on record; otherwise it only has Shards, as 1.
	Launch store.Launch
	// Of the launch's shares that have pending members, Missing lists those that
	// nobody is working on, and Active the others.
	Missing, Active []int
}

// Pending counts the members that have neither finished nor failed.
func (s Status) Pending() int { return s.Members - s.Tally.Done() }

// Complete reports whether nothing is left to do.
func (s Status) Complete() bool {
	return s.Pending() == 0 && s.Merged == s.HasStatistics && !s.LostCoordinates
}

// ReadStatus examines a store, which may be in use. It writes nothing.
func ReadStatus(path string) (Status, error) { return steadily(path, statusOf) }

func statusOf(s *store.Store) (_ Status, err error) {
	status := Status{Attributes: s.Attributes, Members: s.Members, HasStatistics: s.HasStatistics()}
	// Claims come first: a process that ends meanwhile has marked its blocks by then.
	if status.Running, err = claim.Live(store.ClaimsDir(s.Path())); err != nil {
		return Status{}, err
	}
	status.Merged, status.LostCoordinates = s.Merged(), s.LostCoordinates()
	done, err := s.DoneBlocks()
	if err != nil {
		return Status{}, err
	}
	if status.Tally, err = s.Check(done); err != nil {
		return Status{}, err
	}
	checkpointed, err := s.CheckpointedBlocks()
	if err != nil {
		return Status{}, err
	}
	for _, block := range checkpointed {
		if !has(done, block) {
			status.Checkpointed += s.MembersIn(block, block+1)
		}
	}
	if status.Accuracy, status.Warnings, err = readAccuracy(s); err != nil {
		return Status{}, err
	}
	status.Method, status.Step = s.Choices["time.method"], s.Choices["time.step"]
	var found bool
	if status.Launch, found = s.LastLaunch(); !found {
		status.Launch.Shards = 1
	}
	status.findShares(s.Blocks(), done)
	return status, nil
}

func (s *Status) findShares(blocks int, done []int) {
	for index := range s.Launch.Shards {
		first, end := shard.Share{Index: index, Count: s.Launch.Shards}.Range(blocks)
		from, _ := slices.BinarySearch(done, first)
		to, _ := slices.BinarySearch(done, end)
		overlaps := func(h claim.Holder) bool { return h.Kind == blocksClaim && h.First < end && first < h.End }
		switch {
		case to-from == end-first:
		case slices.ContainsFunc(s.Running, overlaps):
			s.Active = append(s.Active, index)
		default:
			s.Missing = append(s.Missing, index)
		}
	}
}
