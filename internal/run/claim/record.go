package claim

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"syscall"
	"time"

	"github.com/qwave/qwave/internal/host/sharedfs"
)

// Holder describes a live claim.
type Holder struct {
	Kind       string
	First, End int
	Host       string
	PID        int
}

// Live lists the claims in dir whose holders are running, by kind and range.
// It neither waits nor writes, so one that died on another host is listed
// until its lease ends. A missing folder has no claims.
func Live(dir string) ([]Holder, error) {
	records, err := list(dir, func(name) bool { return true })
	if err != nil {
		return nil, err
	}
	var holders []Holder
	for _, r := range records {
		if standard.judge(r) != dead {
			holders = append(holders, r.holder())
		}
	}
	slices.SortFunc(holders, func(a, b Holder) int {
		return cmp.Or(cmp.Compare(a.Kind, b.Kind), cmp.Compare(a.First, b.First))
	})
	return holders, nil
}

// name is a claim's file name. It holds the range so that finding rivals among
// a thousand claims opens only those that overlap.
type name struct {
	kind                   string
	first, end, generation int
}

var namePattern = regexp.MustCompile(`^([\w-]+)\.(\d{1,18})-(\d{1,18})\.(\d{1,18})$`)

func (n name) String() string {
	return fmt.Sprintf("%s.%d-%d.%d", n.kind, n.first, n.end, n.generation)
}

func parseName(file string) (n name, ok bool) {
	match := namePattern.FindStringSubmatch(file)
	if match == nil {
		return name{}, false
	}
	n.kind = match[1]
	n.first, _ = strconv.Atoi(match[2])
	n.end, _ = strconv.Atoi(match[3])
	n.generation, _ = strconv.Atoi(match[4])
	return n, n.first < n.end && n.String() == file
}

func (n name) overlaps(other name) bool {
	return n.kind == other.kind && n.first < other.end && other.first < n.end
}

// record is a claim's file as it was read.
type record struct {
	name
	process process // zero if the file is incomplete or damaged
	beat    time.Time
}

func (r record) holder() Holder {
	return Holder{Kind: r.kind, First: r.first, End: r.end, Host: r.process.Host, PID: r.process.PID}
}

func (r record) unchangedIn(earlier []record) bool {
	return slices.ContainsFunc(earlier, func(e record) bool {
		return e.name == r.name && e.process == r.process && e.beat.Equal(r.beat)
	})
}

func list(dir string, wanted func(name) bool) ([]record, error) {
	entries, err := sharedfs.ReadDir(dir)
	if err != nil {
		return nil, unlessGone(err)
	}
	var records []record
	for _, entry := range entries {
		n, ok := parseName(entry.Name())
		if !ok || !wanted(n) {
			continue
		}
		if r, err := load(dir, n); err == nil {
			records = append(records, r)
		} else if unlessGone(err) != nil {
			return nil, err
		}
	}
	return records, nil
}

const maxRecordBytes = 4096

func load(dir string, n name) (record, error) {
	// Opening the file, unlike a bare stat, makes an NFS client ask the server.
	file, err := sharedfs.Open(filepath.Join(dir, n.String()))
	if err != nil {
		return record{}, err
	}
	defer file.Close()
	content, err := io.ReadAll(io.LimitReader(file, maxRecordBytes))
	if err != nil {
		return record{}, err
	}
	info, err := file.Stat()
	if err != nil {
		return record{}, err
	}
	r := record{name: n, beat: info.ModTime()}
	if json.Unmarshal(content, &r.process) != nil {
		r.process = process{}
	}
	return r, nil
}

// unlessGone drops the errors that mean that a file was removed, which NFS
// reports as a stale handle when another client did it.
func unlessGone(err error) error {
	if errors.Is(err, fs.ErrNotExist) || errors.Is(err, syscall.ESTALE) {
		return nil
	}
	return err
}
