package report

import (
	"cmp"
	"strconv"
)

// pipeline is the picture of a secret's way through the switch: a column for each part,
// and one for the port on which the packet leaves.
type pipeline struct {
	Stations []station
	Flows    bool   // the secret gets through
	Enters   string // what the secret is
	Leaves   string
	From     int // the column in which it enters, counting from 1
}

type station struct {
	Name     string
	IsPort   bool
	Carries  bool   // the secret passes through
	IsBlamed bool   // it has the line in the headline
	Steps    string // the numbers of the steps in it
}

func newPipeline(enters Part, trace []Step, secrets []string, leaves string) *pipeline {
	p := &pipeline{Enters: cmp.Or(enumerate(secrets, 2), "no secret"), Leaves: leaves, From: int(enters) + 1}
	for part := Wire; part <= Deparser; part++ {
		var numbers []int
		for i, step := range trace {
			if step.Part == part {
				numbers = append(numbers, i+1)
			}
		}
		p.Stations = append(p.Stations, station{Name: part.String(), Carries: part >= enters, Steps: ranges(numbers)})
	}
	p.Stations[Wire] = station{Name: "port in", IsPort: true, Carries: enters == Wire}
	p.Stations = append(p.Stations, station{Name: "port out", IsPort: true, Carries: true})
	return p
}

// ranges writes ascending numbers as "1–3, 7".
func ranges(numbers []int) string {
	text := ""
	for i, n := range numbers {
		switch {
		case i == 0:
			text = strconv.Itoa(n)
		case numbers[i-1] != n-1:
			text += ", " + strconv.Itoa(n)
		case i+1 == len(numbers) || numbers[i+1] != n+1:
			text += "–" + strconv.Itoa(n)
		}
	}
	return text
}
