//go:build linux

package main

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"io/fs"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"runtime/debug"
	"slices"
	"strings"
	"syscall"
	"time"

	"github.com/qwave/qwave/bench/internal/measure"
	"github.com/qwave/qwave/bench/internal/workload"
	"github.com/qwave/qwave/internal/host/cpus"
	"github.com/qwave/qwave/internal/store/zarr"
)

// outcome is what a command printed and used, from its start to its exit.
type outcome struct {
	output     []byte
	seconds    float64
	cpuSeconds float64
	peakMiB    float64
}

func (l *lab) command(p program, arguments ...string) (outcome, error) {
	command := exec.CommandContext(l.ctx, string(p), arguments...)
	var messages strings.Builder
	command.Dir, command.Stderr = l.folder, &messages
	// A child starts with its parent's peak memory as its own, so ours is first reset to what is in use.
	debug.FreeOSMemory()
	if err := os.WriteFile("/proc/self/clear_refs", []byte("5"), 0); err != nil {
		return outcome{}, err
	}
	began := time.Now()
	output, err := command.Output()
	seconds := time.Since(began).Seconds()
	if err != nil {
		lines := strings.Split(strings.TrimSpace(messages.String()), "\n")
		return outcome{}, fmt.Errorf("qwbench %s: %w: %s", strings.Join(arguments, " "), err, lines[len(lines)-1])
	}
	peakKiB := command.ProcessState.SysUsage().(*syscall.Rusage).Maxrss
	return outcome{output, seconds, (command.ProcessState.UserTime() + command.ProcessState.SystemTime()).Seconds(), float64(peakKiB) / 1024}, nil
}

// bench runs qwbench's own benchmarks, once for all the sections that use the report.
func (l *lab) bench(arguments ...string) (report measure.Report, err error) {
	key := strings.Join(arguments, " ")
	if known, ok := l.reports[key]; ok {
		return known, nil
	}
	if report, err = l.benchOf(l.qwbench, l.repeatsOr(3), arguments...); err == nil {
		l.reports[key] = report
	}
	return report, err
}

func (l *lab) benchOf(p program, repeats int, arguments ...string) (report measure.Report, err error) {
	done, err := l.command(p, append([]string{"bench", "--json", fmt.Sprint("--repeats=", repeats)}, arguments...)...)
	if err == nil {
		err = json.Unmarshal(done.output, &report)
	}
	return report, err
}

// set returns the flag that changes a key of the job.
func set[T int | float64 | string](key string, value T) string {
	return fmt.Sprintf("--set=%s=%v", key, value)
}

const jobName, storeName = "job.toml", "job.zarr"

// run times "qwbench run" on a job, into a new store.
func (l *lab) run(p program, job string, flags ...string) (outcome, error) {
	if err := os.RemoveAll(filepath.Join(l.folder, storeName)); err != nil {
		return outcome{}, err
	}
	if err := os.WriteFile(filepath.Join(l.folder, jobName), []byte(job), 0o600); err != nil {
		return outcome{}, err
	}
	return l.command(p, append([]string{"run", jobName, "-o", storeName}, flags...)...)
}

// onOneCore confines the processes that a sampler starts, with all their
// threads, to one core: they inherit the affinity of the thread that starts them.
func onOneCore(sampler measure.Sampler) measure.Sampler {
	return func() (sample float64, err error) {
		done := make(chan struct{})
		go func() {
			defer close(done)
			if err = cpus.Pin(0); err == nil {
				sample, err = sampler()
			}
		}()
		<-done
		return sample, err
	}
}

func (l *lab) store() fs.FS { return os.DirFS(filepath.Join(l.folder, storeName)) }

// norms reads each member's norm from the store of the last run, at the saved time
// of that index or else at the last.
func (l *lab) norms(saved int) ([]float64, error) {
	metadata, err := fs.ReadFile(l.store(), zarr.Consolidated)
	if err != nil {
		return nil, err
	}
	group, err := zarr.Parse[struct{}](metadata)
	if err != nil {
		return nil, err
	}
	i := slices.IndexFunc(group.Arrays, func(a zarr.Array) bool { return a.Name == "norm" })
	if i < 0 {
		return nil, fmt.Errorf("%s has no norm", storeName)
	}
	norm := group.Arrays[i]
	return norm.ReadBox([]int{0, min(saved, norm.Shape[1]-1)}, []int{norm.Shape[0], 1},
		func(index []int) ([]byte, error) { return norm.ReadChunk(l.store(), index...) })
}

// checkNorms requires every member of the last run to agree.
func (l *lab) checkNorms(agreement *workload.Agreement) error {
	norms, err := l.norms(math.MaxInt)
	for _, norm := range norms {
		if err := agreement.Check("qwbench run", norm); err != nil {
			return err
		}
	}
	return err
}

// fieldsDigest hashes the chunks of u and ut in the store of the last run.
func (l *lab) fieldsDigest() (string, error) {
	digest := sha256.New()
	for _, variable := range []string{"u", "ut"} {
		err := fs.WalkDir(l.store(), variable, func(path string, entry fs.DirEntry, err error) error {
			if err != nil || entry.IsDir() {
				return err
			}
			chunk, err := fs.ReadFile(l.store(), path)
			digest.Write(chunk)
			return err
		})
		if err != nil {
			return "", err
		}
	}
	return string(digest.Sum(nil)), nil
}
