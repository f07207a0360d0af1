package cli

import (
	"context"
	"crypto/sha256"
	"errors"
	"slices"
	"sync"

	"golang.org/x/sync/singleflight"

	policyfile "github.com/p4ifc/p4ifc/frontend/policy"
	"github.com/p4ifc/p4ifc/internal/await"
	"github.com/p4ifc/p4ifc/internal/check"
	"github.com/p4ifc/p4ifc/internal/load"
	"github.com/p4ifc/p4ifc/internal/report"
	"github.com/p4ifc/p4ifc/ir/source"
	"github.com/p4ifc/p4ifc/p4runtime"
)

// examiner loads and proves the pipelines that a guard meets, and remembers the last of them.
type examiner struct {
	job   *job
	named *inputs // of PROGRAM; nil if there is none

	running singleflight.Group
	mu      sync.Mutex
	known   []examined // the one that was used last comes last
}

type examined struct {
	digest  string
	program *p4runtime.GuardedProgram
}

// maxExamined bounds the pipelines that are remembered.
const maxExamined = 16

// newExaminer loads PROGRAM, and reads the policy once and for all.
func (j *job) newExaminer(parent context.Context) (*examiner, error) {
	ctx, stop := budget(parent, j.Context)
	defer stop()
	var err error
	if j.policyFiles, err = policyfile.Read(j.policies...); err != nil {
		return nil, err
	}
	j.validates = true
	b, err := j.newBuilds(ctx)
	if err != nil {
		return nil, err
	}
	if b.named != nil {
		j.invocation.warn(b.named.warnings())
	}
	return &examiner{job: j, named: b.named}, nil
}

// examine returns the program of a pipeline's JSON. That is nil if the switch does not hand it out.
func (e *examiner) examine(ctx context.Context, compiled []byte) (*p4runtime.GuardedProgram, error) {
	sum := sha256.Sum256(compiled)
	digest := string(sum[:])
	result, err, _ := e.running.Do(digest, func() (any, error) {
		if program := e.recall(digest); program != nil {
			return program, nil
		}
		bounded, stop := budget(ctx, e.job.Context)
		defer stop()
		program, err := e.prove(bounded, compiled)
		// A proof that ran out of time may succeed when the machine is less busy.
		if err == nil && (program.Objection == "" || bounded.Err() == nil) {
			e.remember(examined{digest, program})
		}
		return program, err
	})
	program, _ := result.(*p4runtime.GuardedProgram)
	return program, err
}

func (e *examiner) recall(digest string) *p4runtime.GuardedProgram {
	e.mu.Lock()
	defer e.mu.Unlock()
	i := slices.IndexFunc(e.known, func(known examined) bool { return known.digest == digest })
	if i < 0 {
		return nil
	}
	found := e.known[i]
	e.known = append(slices.Delete(e.known, i, i+1), found)
	return found.program
}

func (e *examiner) remember(latest examined) {
	e.mu.Lock()
	defer e.mu.Unlock()
	if len(e.known) == maxExamined {
		e.known = slices.Delete(e.known, 0, 1)
	}
	e.known = append(e.known, latest)
}

func (e *examiner) prove(ctx context.Context, compiled []byte) (*p4runtime.GuardedProgram, error) {
	in, err := e.load(ctx, compiled)
	if err != nil {
		return nil, err
	}
	program := &p4runtime.GuardedProgram{Program: in.program.Program, Policy: in.policy}
	switch {
	case in.mismatch != "":
		program.Objection = "it is not PROGRAM: once it is pushed, " + in.mismatch
	case in.invalid != nil:
		program.Objection = in.invalid.Error()
	case len(in.policy.Outputs) > 0: // else the policy has only contracts, and nothing to prove
		program.Objection, err = e.objection(ctx, in)
	}
	return program, err
}

func (e *examiner) load(ctx context.Context, compiled []byte) (*inputs, error) {
	j := e.job
	switch {
	case compiled == nil && e.named == nil:
		return nil, errors.New("the server does not hand out its program as JSON for BMv2, so name PROGRAM")
	case compiled == nil:
		j.invocation.warn([]source.Warning{source.Warnf(source.Pos{File: j.origins[0].name},
			"the server does not hand out its program, so p4ifc trusts that it is %s", e.named.program.Path)})
		return e.named, nil
	}
	return j.onSwitch(ctx, e.named, load.File{Name: "pipeline", Data: compiled})
}

// objection checks a program under the contracts, and returns the finding if it does not pass.
// Packets flow as soon as a pipeline is pushed, so the proof cannot count on its registers being filled first.
func (e *examiner) objection(ctx context.Context, in *inputs) (string, error) {
	result, err := check.Run(ctx, check.Request{
		Program: in.program, Policy: check.FromZero(in.policy), WrittenPolicy: check.FromZero(in.writtenPolicy),
		Policies: e.job.policies, Terse: true, SkipOverlap: true,
	})
	switch {
	case await.CutShort(ctx, err):
		return "the policy is not proved: " + context.Cause(ctx).Error(), nil
	case err != nil || result.Verdict.Passes():
		return "", err
	}
	return "the policy is not proved under the contracts: " + report.Brief(result.Check), nil
}
