// Traced takes one tile of a job through its steps and does nothing else, so that
// an emulator's trace of it is short. Its arguments are a backend and the job's text.
package main

import (
	"log"
	"os"

	"github.com/qwave/qwave/bench/internal/workload"
	"github.com/qwave/qwave/internal/input/job"
	"github.com/qwave/qwave/kernel"
)

func main() {
	if len(os.Args) != 3 {
		log.Fatal("usage: traced BACKEND JOB-TEXT")
	}
	j, err := job.Parse("job", []byte(os.Args[2]), "", nil)
	if err != nil {
		log.Fatal(err)
	}
	rig, err := workload.RigOf(j.Resolved, kernel.Backend(os.Args[1]))
	if err == nil {
		_, err = rig.Pass()
	}
	if err != nil {
		log.Fatal(err)
	}
}
