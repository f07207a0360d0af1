// Package verdicts holds the verdicts of p4ifc check against the real simple_switch.
//
// The oracle and the interpreter take the meaning of a policy's words from the resolver, and
// the order of copies from the front ends, so they cannot see a fault in either. This test
// takes nothing from p4ifc but its reports and the files that it writes. Package scenario
// generates programs, policies and traffic, and package judge reads the bytes.
//
//   - At each property that any form proves, the switch gets packets, or pairs of runs that
//     differ only in secrets. The observer must see the same in both.
//   - Each witness is staged from its folder. The switch must take its commands and do what it
//     predicts, and that must break the policy.
//   - The forms must not contradict each other, and none may refute a policy that only says
//     where each field lies.
//
// The switch's threads can make two runs differ for no secret's sake. So in a program that makes
// copies, a difference counts only if repeated runs tie it to the secret: see tiedToSecret.
package verdicts
