// Package clustertest has only tests. They run the qwbench command in shards,
// alone and under real Slurm, Open MPI and MPICH, and compare each store byte
// for byte with that of a single process.
package clustertest
