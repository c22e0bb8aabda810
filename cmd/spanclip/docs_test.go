package main

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

var (
	link        = regexp.MustCompile(`\]\(([^)#:\s]*)(?:#([^)\s]+))?\)`)
	heading     = regexp.MustCompile(`(?m)^#+ (.*)$`)
	notInAnchor = regexp.MustCompile(`[^\pL\pN _-]`)
)

func TestEveryLinkInTheDocsLeadsSomewhere(t *testing.T) {
	pages, err := filepath.Glob("../../docs/*.md")
	if err != nil || len(pages) == 0 {
		t.Fatal("there are no pages", err)
	}
	for _, page := range append(pages, "../../README.md", "../../spec/proofs/README.md") {
		for _, match := range link.FindAllStringSubmatch(readText(t, page), -1) {
			target, anchor := page, match[2]
			if match[1] != "" {
				target = filepath.Join(filepath.Dir(page), match[1])
			}
			if _, err := os.Stat(target); err != nil || anchor != "" && !slices.Contains(anchors(readText(t, target)), anchor) {
				t.Errorf("%s: the link %s leads nowhere", page, match[0][1:])
			}
		}
	}
}

// anchors returns those that GitHub gives a page's headings.
func anchors(page string) (all []string) {
	for _, match := range heading.FindAllStringSubmatch(page, -1) {
		all = append(all, strings.ReplaceAll(notInAnchor.ReplaceAllString(strings.ToLower(match[1]), ""), " ", "-"))
	}
	return all
}

// Each block of code in idea.md is quoted from the file that was last linked before it.
func TestTheIdeaQuotesTheCodeAsItIs(t *testing.T) {
	quote := regexp.MustCompile("(?s)\\]\\((\\.\\./[^)]+)\\)[^`]*```\\w+\n(.*?)```")
	quotes := quote.FindAllStringSubmatch(readText(t, "../../docs/idea.md"), -1)
	if len(quotes) != 3 {
		t.Fatalf("found %d quotations, want the reference's, Coq's and the check's", len(quotes))
	}
	words := func(text string) string { return strings.Join(strings.Fields(text), " ") }
	for _, q := range quotes {
		if !strings.Contains(words(readText(t, filepath.Join("../../docs", q[1]))), words(q[2])) {
			t.Errorf("%s does not have\n%s", q[1], q[2])
		}
	}
}

func readText(t *testing.T, path string) string {
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return strings.ReplaceAll(string(text), "\r", "")
}
