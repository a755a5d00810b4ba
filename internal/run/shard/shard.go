// Package shard works out which share of an ensemble a process runs.
package shard

import (
	"errors"
	"fmt"
	"math/bits"
	"strconv"
	"strings"
)

// maxCount is the largest number of shares.
const maxCount = 1 << 20

// Share is number Index of Count even shares, with 0 ≤ Index < Count.
type Share struct{ Index, Count int }

// Whole is the share of a process that runs everything.
var Whole = Share{Index: 0, Count: 1}

// Parse reads the value of --shard: "I/N", "auto", or empty for the whole job.
// Only "auto" consults the environment.
func Parse(flag string, getenv func(string) string) (Share, error) {
	if flag == "" {
		return Whole, nil
	}
	share, err := parse(flag, getenv)
	if err == nil && share.Count > maxCount {
		err = fmt.Errorf("%d shares are more than the limit of %d", share.Count, maxCount)
	}
	if err != nil {
		return Share{}, fmt.Errorf("--shard %s: %w", flag, err)
	}
	return share, nil
}

func parse(flag string, getenv func(string) string) (Share, error) {
	if strings.EqualFold(flag, "auto") {
		return detect(getenv)
	}
	before, after, _ := strings.Cut(flag, "/")
	index, indexErr := strconv.Atoi(before)
	count, countErr := strconv.Atoi(after)
	switch {
	case indexErr != nil || countErr != nil:
		return Share{}, errors.New("expected auto or I/N, such as 0/8")
	case count < 1:
		return Share{}, errors.New("the N of I/N must be at least 1")
	case index < 0 || index >= count:
		return Share{}, fmt.Errorf("shares are numbered from 0, so I in I/N must be from 0 to %d", count-1)
	}
	return Share{Index: index, Count: count}, nil
}

// String returns the share as "I/N".
func (s Share) String() string { return fmt.Sprintf("%d/%d", s.Index, s.Count) }

// Range returns the share's part, first ≤ i < end, of n items. The parts of
// all shares cover the items in order and differ in size by at most one.
func (s Share) Range(n int) (first, end int) {
	return s.boundary(s.Index, n), s.boundary(s.Index+1, n)
}

// boundary is ⌊i·n/Count⌋, without overflow.
func (s Share) boundary(i, n int) int {
	high, low := bits.Mul64(uint64(i), uint64(n))
	quotient, _ := bits.Div64(high, low, uint64(s.Count))
	return int(quotient)
}
