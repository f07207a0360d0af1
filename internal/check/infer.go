package check

import (
	"context"
	"fmt"
	"slices"
	"strings"

	policyfile "github.com/p4ifc/p4ifc/frontend/policy"
	"github.com/p4ifc/p4ifc/internal/advise/infer"
	"github.com/p4ifc/p4ifc/internal/await"
	"github.com/p4ifc/p4ifc/internal/load"
	"github.com/p4ifc/p4ifc/internal/report"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/policy"
	"github.com/p4ifc/p4ifc/ir/source"
)

// inferredName stands for the file of inferred contracts in a warning.
const inferredName = "the inferred contracts"

// maxToldOpen bounds the lines of a heading that say what still works.
const maxToldOpen = 8

// Inference is what Infer found.
type Inference struct {
	// Check is that of the policy with the contracts. If it does not pass, it has what is left.
	*report.Check
	Contracts string // a policy file; empty unless the verdict passes
	// Conflict names a reach, if the leak that is left can be stopped only by blocking that.
	Conflict string
	Policy   load.Policies // the given one with the contracts
}

// Infer finds contracts under which req's policy, which was read from files, is proved. They
// allow req's entries, unless those leak. The verdict is that of a check of the files and the
// contracts' text together, and so rests on nothing that the search did.
func Infer(ctx context.Context, req Request, files *policyfile.Files) (*Inference, error) {
	if err := req.requireOutput(); err != nil {
		return nil, err
	}
	given := req.Entries
	found, warnings, err := search(ctx, req, files)
	if await.CutShort(ctx, err) {
		r := newChecker(req).blank()
		giveUp(r, context.Cause(ctx))
		return &Inference{Check: r}, nil
	} else if err != nil {
		return nil, err
	}
	closures := warnOfClosures(ctx, req, found)
	text := heading(req, found) + found.Contracts
	policies, err := extendPolicy(&req, files, text)
	if err != nil {
		return nil, err
	}
	req.Policy, req.WrittenPolicy, req.Entries = policies.Policy, policies.Written, Entries{}
	result, err := Run(ctx, req)
	if err != nil {
		return nil, err
	}
	result.Warnings = slices.Concat(given.Warnings, result.Warnings, warnings, closures)
	inference := &Inference{Check: result.Check, Policy: policies}
	if !result.Verdict.Passes() {
		showWhatIsLeft(ctx, result.Check, found)
		if found.Conflict != nil {
			inference.Conflict = found.Conflict.Name
			result.Warnings = append(result.Warnings, source.Warnf(found.Conflict.Pos,
				"reach %s conflicts with %s %s: the contracts that were found to stop the leak block it",
				found.Conflict.Name, found.Left.Output.Kind(), found.Left.Output.Name))
		}
		return inference, nil
	}
	inference.Contracts = text
	if found.Unfinished {
		result.Warnings = append(result.Warnings, source.Warnf(source.Pos{File: inferredName},
			"they may be stricter than they need be: some looser ones were not decided within the limits on time and work"))
	}
	return inference, nil
}

// extendPolicy returns the policy of files with some contracts. A network is lowered anew for it.
func extendPolicy(req *Request, files *policyfile.Files, contracts string) (policies load.Policies, err error) {
	if req.Program.Network == nil {
		return req.Program.ExtendPolicy(files, inferredName, contracts)
	}
	if files, err = files.With(inferredName, contracts); err == nil {
		req.Program, policies, err = req.Program.Network.Lower(files, nil)
	}
	return policies, err
}

// inferForm returns a form of req's program, whose policy was read from files.
func inferForm(req Request, prog *ir.Program, pol *policy.Policy, files *policyfile.Files) infer.Form {
	form := infer.Form{Program: prog, Policy: pol}
	if req.Program.Network != nil {
		form.Extend = func(contracts string) (*policy.Policy, error) {
			extended, err := files.With(inferredName, contracts)
			if err != nil {
				return nil, err
			}
			return req.Program.WithContracts(prog, extended)
		}
	}
	return form
}

// search looks for contracts that allow the given entries, and failing that for any.
func search(ctx context.Context, req Request, files *policyfile.Files) (found *infer.Result, warnings []source.Warning, err error) {
	problem := infer.Problem{Forms: []infer.Form{inferForm(req, req.Program.Program, req.Policy, files)}}
	if req.Program.Written != nil {
		problem.Forms = append(problem.Forms, inferForm(req, req.Program.Written, req.WrittenPolicy, files))
	}
	run := func() (*infer.Result, error) {
		newChecker(req).announce("inferring")
		return await.Result(ctx, func() (*infer.Result, error) { return infer.Run(ctx, problem) })
	}
	if req.Entries.Installed != nil {
		problem.Installed, req.Terse, req.SkipOverlap = req.Entries.Readings(), true, true
		// If it takes longer to decide whether they leak, they are taken to be secure.
		early, cancel := infer.WithShare(ctx, 1, 3)
		installed, err := Run(early, req)
		cancel()
		if err != nil {
			return nil, nil, err
		}
		why := "these entries leak, so no contracts can allow them all"
		if installed.Verdict != report.Leak {
			problem.Keep = true
			if found, err = run(); err != nil || found.Status != infer.Leaks {
				return found, nil, err
			}
			problem.Keep, why = false, "no contracts were found that allow all of these entries"
		}
		warnings = []source.Warning{source.Warnf(source.Pos{File: req.Entries.Name}, "%s; p4ifc audit shows which to change", why)}
	}
	found, err = run()
	return found, warnings, err
}

func heading(req Request, found *infer.Result) string {
	files := strings.Join(strings.Fields(strings.Join(req.Policies, ", ")), " ")
	if found.Contracts == "" {
		if slices.ContainsFunc(req.Policy.Outputs, func(out *policy.Output) bool { return out.Accepted != nil }) {
			files += ", but for the properties that it accepts"
		}
		return fmt.Sprintf("// No further contract is needed to prove %s.\n", files)
	}
	text := fmt.Sprintf("// What the control plane must promise for %s.\n// Keys that no row covers may do anything.\n", files)
	if found.Zoned {
		text += "// The ranges of identifiers, such as VRFs and next hops, are a proposal. Given secure entries, infer keeps to theirs.\n"
	}
	for _, open := range found.Open[:min(len(found.Open), maxToldOpen)] {
		text += fmt.Sprintf("// Some packet still %s.\n", open.What)
	}
	for _, closed := range found.Closed {
		text += fmt.Sprintf("// Warning: no packet %s any more.\n", closed.What)
	}
	return text + "\n"
}

// showWhatIsLeft cuts the report of a failed search down to what made it fail.
func showWhatIsLeft(ctx context.Context, r *report.Check, found *infer.Result) {
	r.NoContract.Tables = nil
	for _, f := range r.Findings {
		if f.Witness != nil {
			f.Witness.Loose = nil
		}
	}
	if found.Status != infer.Leaks {
		// A leak under an unfinished attempt says nothing of what contracts can do.
		if r.Verdict == report.Leak {
			r.Verdict, r.Findings, r.Reason = report.Unknown, nil, "the search for contracts reached its limits on time or work"
			r.Properties = nil
		}
		if ctx.Err() != nil {
			r.Reason = context.Cause(ctx).Error()
		}
		return
	}
	isOther := func(f report.Finding) bool {
		return f.Witness == nil || f.Output != found.Left.Output.Name || !overlap(f.Sources, found.Left.Sources)
	}
	if same := slices.DeleteFunc(slices.Clone(r.Findings), isOther); len(same) > 0 {
		r.Findings = same
		// A reach is blocked only under the contracts of the last attempt, which are not printed.
		r.Properties = slices.DeleteFunc(r.Properties, func(p report.Property) bool { return p.Verdict == report.Blocked })
	}
}
