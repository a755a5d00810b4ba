// Package releasetest tests the project from outside, as its users get it:
// the exported API, each way of installing, and the commands in the manual.
package releasetest
