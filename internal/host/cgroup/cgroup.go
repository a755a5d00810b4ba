// Package cgroup finds the Linux control groups that limit this process.
package cgroup

import (
	"io/fs"
	"path"
	"slices"
	"strings"
)

// Dirs lists the folders in which a controller's limits may stand, from the
// process's own group up to the root, in either version of the hierarchy.
// machine is the root file system; on other systems the list is empty.
func Dirs(machine fs.FS, controller string) []string {
	var dirs []string
	groups, _ := fs.ReadFile(machine, "proc/self/cgroup")
	for line := range strings.Lines(string(groups)) {
		fields := strings.SplitN(strings.TrimSpace(line), ":", 3) // number, controllers, group
		if len(fields) != 3 || fields[1] != "" && !slices.Contains(strings.Split(fields[1], ","), controller) {
			continue
		}
		for group := path.Join("/", fields[2]); ; group = path.Dir(group) {
			dirs = append(dirs, path.Join("sys/fs/cgroup", fields[1], group))
			if group == "/" {
				break
			}
		}
	}
	return dirs
}
