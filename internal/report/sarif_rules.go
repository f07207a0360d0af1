package report

type sarifRule struct {
	ID            string             `json:"id"`
	Short         sarifMessage       `json:"shortDescription"`
	Full          sarifMessage       `json:"fullDescription"`
	Help          sarifMessage       `json:"help"`
	Configuration sarifConfiguration `json:"defaultConfiguration"`
	Properties    sarifRanking       `json:"properties"`
}

type sarifConfiguration struct {
	Level string `json:"level"`
}

// sarifRanking is how GitHub ranks a rule's alerts: from 7.0 as high, and from 4.0 as medium.
type sarifRanking struct {
	Tags     []string `json:"tags"`
	Severity string   `json:"security-severity"`
}

func ranked(severity string) sarifRanking { return sarifRanking{[]string{"security"}, severity} }

// rule is an index into sarifRules.
type rule int

const (
	leakRule rule = iota
	unknownRule
	violationRule
	blockedRule
)

func sarifRules() []sarifRule {
	return []sarifRule{
		leakRule: {
			ID: "leak", Configuration: sarifConfiguration{"error"}, Properties: ranked("7.5"),
			Short: sarifMessage{"A secret shows in an output, or a packet breaks a never"},
			Full: sarifMessage{"Two runs that differ only in secrets look different to an observer, " +
				"or one run takes a packet where it must never go."},
			Help: sarifMessage{"Change the program, rule out the entries with a contract, or release the fact in the policy."},
		},
		unknownRule: {
			ID: "unknown", Configuration: sarifConfiguration{"warning"}, Properties: ranked("5.0"),
			Short: sarifMessage{"Neither proved nor refuted"},
			Full:  sarifMessage{"The work ended without a proof and without a counterexample, so there may be a leak."},
			Help:  sarifMessage{"The message says what stood in the way. If time ran out, raise --timeout."},
		},
		violationRule: {
			ID: "violation", Configuration: sarifConfiguration{"error"}, Properties: ranked("7.5"),
			Short: sarifMessage{"An entry breaks its contract"},
			Full: sarifMessage{"Something that is installed in the switch is not allowed by the policy's contracts. " +
				"A proof holds only while the control plane keeps them."},
			Help: sarifMessage{"Change the entry, or widen the contract and check the program again."},
		},
		blockedRule: {
			ID: "blocked", Configuration: sarifConfiguration{"error"}, Properties: ranked("5.0"),
			Short: sarifMessage{"Traffic that must work cannot get through"},
			Full:  sarifMessage{"It is proved that no packet gets where a reach of the policy says that one must."},
			Help:  sarifMessage{"Change the program, or the entries or contracts that keep the packets from getting there."},
		},
	}
}
