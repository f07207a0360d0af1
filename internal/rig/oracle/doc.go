// Package oracle holds the type system and the solver against brute force.
//
// [Cases] generates small programs with policies, whose inputs have a few bits of
// entropy. [Search] runs them on the interpreter and looks for two runs that break the
// claim, as package claim judges it. The package's test then demands that
//
//   - the type system, under any budget, never proves what brute force refutes;
//   - the solver finds every leak that brute force finds, or says that its encoding was
//     bounded, and each of its witnesses replays;
//   - where the search covered every run, the solver finds no other leak.
//
// [FormCases] does the same for start sets, nevers, observed registers, hits and misses, and
// declassifications, [InstalledCases] for entries, and [SelectCases] for lookaheads.
// [Corners] has families of programs for what random statements seldom reach: slices at offsets,
// wide values, varbits, skipped bytes, parser loops, ties in large tables, and copies that race.
// Where the order of a packet's copies can matter, the search tries schedules too.
//
// The test takes a few seconds with a fixed seed; CI takes its seed from the commit. For a longer run:
//
//	go test ./internal/rig/oracle -run TestOracle -v -timeout 0 -rapid.checks 100000 -rapid.seed 7
//
// A failure is cut down to the statements and policy lines that it needs, and printed.
package oracle
