package store

import (
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"time"
)

// Launch says how a run was started, so that it can be started again.
type Launch struct {
	JobFile string   `json:"job_file"` // absolute
	Sets    []string `json:"sets"`
	Shards  int      `json:"shards"`
}

// NoteLaunch records a launch as the latest. The file is named after its content,
// so the first of many shards writes it and the others only touch it. It is a
// convenience, and the run goes on without it.
func (s *Store) NoteLaunch(launch Launch) {
	text, _ := json.Marshal(launch)
	sum := sha256.Sum256(text)
	path := s.file(fmt.Sprintf("%s/%x.json", launchesDir, sum[:8]))
	os.Mkdir(s.file(launchesDir), 0o777)
	if err := writeFile(path, bytesOf(text)); err != nil && !errors.Is(err, fs.ErrExist) {
		os.Remove(path)
	}
	// The file system's own clock may tick too slowly to order two launches.
	os.Chtimes(path, time.Time{}, time.Now())
}

// LastLaunch returns the latest launch of an unfinished run, if one is on record.
func (s *Store) LastLaunch() (last Launch, found bool) {
	var latest time.Time
	entries, _ := fs.ReadDir(s.files, launchesDir)
	for _, entry := range entries {
		info, err := entry.Info()
		if err != nil || found && !info.ModTime().After(latest) {
			continue
		}
		var launch Launch
		text, _ := fs.ReadFile(s.files, launchesDir+"/"+entry.Name())
		if json.Unmarshal(text, &launch) == nil && launch.Shards >= 1 {
			last, latest, found = launch, info.ModTime(), true
		}
	}
	return last, found
}
