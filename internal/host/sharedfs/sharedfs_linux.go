package sharedfs

import "os"

// forgetAbsence makes FUSE look a name up again, which it does before creating
// it. Linux refuses every link to a folder, so nothing is created.
func forgetAbsence(parent, path string) { os.Link(parent+"/.", path) }
