package refutation

import "context"

type faultKey struct{}

// WithFaultyEngine returns a context in which the SAT engine answers "no model" to every
// question. Tests use it to show that such a fault ends in ErrRejected, and never in a proof.
func WithFaultyEngine(ctx context.Context) context.Context {
	return context.WithValue(ctx, faultKey{}, true)
}

// EngineIsFaulty reports whether ctx comes from WithFaultyEngine.
func EngineIsFaulty(ctx context.Context) bool { return ctx.Value(faultKey{}) != nil }
