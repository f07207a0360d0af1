// Package p4runtime reads what a control plane has installed, holds it against the
// contracts of a policy, and derives contracts from it. It is not a stable API.
//
// A [Config] is built from a file ([LoadFile]), from updates ([Config.Write]) or from a
// running switch ([Read]). Its [Config.Installed] is what [Audit], [Derive] and the
// analyses take, the same whatever the source.
package p4runtime
