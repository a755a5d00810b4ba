package store

import "math"

// Layout says how members and saved times are cut into chunks. It comes from
// the job alone and is recorded, because it fixes the order in which statistics
// are merged and the files that each shard writes.
type Layout struct {
	Members int `json:"members"`
	Times   int `json:"times"`
	Tile    int `json:"tile"`    // members that advance together
	Block   int `json:"block"`   // members in a chunk: whole tiles, or all members
	Segment int `json:"segment"` // saved times in a chunk of a field or a statistic
	Series  int `json:"series"`  // saved times in a chunk of a diagnostic: whole segments, or all times
}

// Blocks is the number of blocks.
func (l Layout) Blocks() int { return ceilDiv(l.Members, l.Block) }

// Segments is the number of segments.
func (l Layout) Segments() int { return ceilDiv(l.Times, l.Segment) }

// BlockMembers returns the members of a block.
func (l Layout) BlockMembers(block int) (first, count int) {
	first = block * l.Block
	return first, min(l.Block, l.Members-first)
}

// MembersIn counts the members of the blocks first ≤ i < end.
func (l Layout) MembersIn(first, end int) int {
	return min(end*l.Block, l.Members) - min(first*l.Block, l.Members)
}

// SegmentTimes returns the indices of the saved times of a segment.
func (l Layout) SegmentTimes(segment int) (first, count int) {
	first = segment * l.Segment
	return first, min(l.Segment, l.Times-first)
}

func (l Layout) valid() bool {
	return min(l.Tile, l.Block, l.Segment) >= 1 && l.Block <= l.Members &&
		l.Segment <= l.Series && l.Series <= l.Times &&
		(l.Block%l.Tile == 0 || l.Block == l.Members) &&
		(l.Series%l.Segment == 0 || l.Series == l.Times)
}

// Work is what the solver's model says of a job.
type Work struct {
	Tile        int     // members in a tile
	TileSeconds float64 // to take a tile from the start to the end
	StateBytes  float64 // of one member
}

// The aims that ChooseLayout weighs. A change to any of them changes the
// rounding of statistics, and so the numerics version.
const (
	blockSeconds = 0.25 // a kill loses little, yet syncing a block costs little
	fewestBlocks = 16   // small ensembles can still be shared out

	// Large ensembles get about manyBlocks, so that a file system is not swamped,
	// until the blocks grow too coarse to share out among a thousand nodes.
	manyBlocks    = 1024
	coarseMembers = 6144
	coarseSeconds = 600

	// Each block leaves partial statistics on the disk until the end.
	partialsBytes = 16 << 30
	partialsFloor = 64 // blocks that are worth having at any price
	// Large ones also take time to write, sync and read back, which a block of
	// up to amortisingSeconds must outweigh so many times.
	partialSecondsPerByte = 2e-9
	smallPartialBytes     = 1 << 20
	amortisingRatio       = 20
	amortisingSeconds     = 2

	chunkBytes = 2 << 20 // read whole, to get one member or one time
	chunkTimes = 8       // keeps a chunk from being all members and one time

	// What a block in progress may hold in memory.
	mostMembers     = 16384
	mostFieldBytes  = 8 << 20
	mostSeriesBytes = 24 << 20
	mostStateBytes  = 32 << 20
)

// ChooseLayout cuts a job into blocks and segments.
func ChooseLayout(spec Spec, work Work) Layout {
	members, times, tile := float64(spec.Members), float64(spec.Times), float64(work.Tile)
	field, summary := spec.largestFieldBytes(), spec.summaryBytes()
	// Division by a size of zero gives +Inf: no limit.
	block := min(
		tile*math.Ceil(blockSeconds/work.TileSeconds),
		tile*math.Floor(math.Ceil(members/tile)/fewestBlocks),
		chunkBytes/field/min(times, chunkTimes))
	block = max(block,
		min(members/manyBlocks, coarseMembers, tile*coarseSeconds/work.TileSeconds),
		members/max(partialsFloor, partialsBytes/(summary*times)))
	if partial := summary * times; partial > smallPartialBytes {
		seconds := min(amortisingRatio*partialSecondsPerByte*partial, amortisingSeconds)
		block = max(block, tile*math.Ceil(seconds/work.TileSeconds))
	}
	block = min(block, mostMembers, mostFieldBytes/field, mostStateBytes/work.StateBytes)

	l := Layout{Members: spec.Members, Times: spec.Times, Tile: work.Tile}
	l.Block = min(max(1, int(block/tile))*work.Tile, spec.Members)
	block = float64(l.Block)
	series := min(2*chunkBytes, mostSeriesBytes/float64(len(spec.series()))) / (8 * block)
	segment := max(1, int(min(times, series, chunkBytes/(block*field), chunkBytes/summary)))
	// Even lengths keep the padding of the last chunk small.
	l.Segment = evenLength(spec.Times, segment)
	l.Series = min(evenLength(l.Segments(), max(1, int(series)/l.Segment))*l.Segment, spec.Times)
	return l
}

// evenLength is the least length that cuts n into as few pieces as limit does.
func evenLength(n, limit int) int { return ceilDiv(n, ceilDiv(n, limit)) }

func ceilDiv(a, b int) int { return (a-1)/b + 1 }
