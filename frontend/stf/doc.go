// Package stf reads, runs and writes packet tests in p4c's Simple Test Framework, as
// docs/stf.md describes them. It is not a stable API.
package stf
