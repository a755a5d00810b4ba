package claim

import (
	"os"
	"sync"
	"time"
)

// process identifies a holder. It is the content of a claim's file.
type process struct {
	Host  string `json:"host"`
	PID   int    `json:"pid"`
	Start string `json:"start"` // tells the process from a later one with its PID
	Table string `json:"table"` // the process table in which PID has a meaning; empty if unknown
	Nonce uint64 `json:"nonce"` // tells one process's claims apart
}

var self = sync.OnceValue(func() process {
	host, _ := os.Hostname()
	me := process{Host: host, PID: os.Getpid()}
	if start, state := inspect(me.PID); state == alive {
		me.Start, me.Table = start, processTable()
	}
	return me
})

type verdict int

const (
	unproven verdict = iota
	alive
	dead
)

// judge says what one look at a claim shows of its holder.
func (t timing) judge(r record) verdict {
	// An incomplete file is no claim yet. If its writer lives, it has still to
	// list the folder, and will find whoever went ahead.
	if r.process.PID <= 0 {
		return dead
	}
	if r.process.Table != "" && r.process.Table == self().Table {
		switch start, state := inspect(r.process.PID); {
		case state == alive && start != r.process.Start:
			return dead
		case state != unproven:
			return state
		}
	}
	if time.Since(r.beat) > t.lease {
		return dead
	}
	return unproven
}
