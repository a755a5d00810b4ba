package job

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
)

// Identity maps each key of a job to its meaning. It covers the content of
// the input files but not their paths, and no detail of the job's spelling.
// Stores keep it, so its keys and formats must not change.
type Identity map[string]string

const keepStateKey = "keep_state"

// digestPrefix starts the hash of a long list or of an input file. The manner of reading a file may follow it.
const digestPrefix = "sha256:"

// Identity returns what decides the job's result.
func (j *Job) Identity() Identity {
	identity := Identity{}
	for _, s := range j.settings() {
		if s.table == "initial" && s.meaning == "0" {
			continue // the same as leaving it out
		}
		if s.table == "output" && s.name == keepStateKey {
			continue // it changes no result
		}
		identity[s.table+"."+s.name] = cmp.Or(s.meaning, s.value)
	}
	return identity
}

// Changes describes each key in which two jobs differ, in the order of the
// keys. It is empty if they are the same job.
func Changes(old, current Identity) []string {
	keys := slices.AppendSeq(slices.Collect(maps.Keys(old)), maps.Keys(current))
	slices.Sort(keys)
	var changes []string
	for _, key := range slices.Compact(keys) {
		was, is := old[key], current[key]
		switch {
		case was == is:
		case strings.HasPrefix(was, digestPrefix) && firstWord(was) == firstWord(is):
			changes = append(changes, key+" is read in another way")
		case strings.HasPrefix(was, digestPrefix) && strings.HasPrefix(is, digestPrefix):
			changes = append(changes, key+" has different content")
		default:
			changes = append(changes, fmt.Sprintf("%s was %s and is now %s", key, describe(was), describe(is)))
		}
	}
	return changes
}

func firstWord(meaning string) string {
	word, _, _ := strings.Cut(meaning, " ")
	return word
}

func describe(meaning string) string {
	switch {
	case meaning == "":
		return "absent"
	case strings.HasPrefix(meaning, digestPrefix):
		return "other data"
	}
	return shorten(meaning)
}
