package safe

import (
	"bytes"
	"io"
	"iter"
	"strings"
)

// Long is a value with lists that are too long to hold. It writes what JSON and YAML would give for the whole of it,
// one item at a time.
type Long[Frame, Item any] struct {
	// Frame is the value with those lists empty.
	Frame Frame
	// Lists has their items, by their keys at the top of Frame. Each may be gone through more than once.
	Lists map[string]iter.Seq[Item]
}

// WriteJSON writes what JSON gives.
func (l Long[Frame, Item]) WriteJSON(out io.Writer) error {
	frame, err := JSON(l.Frame)
	if err != nil {
		return err
	}
	const indent = "    "
	encode := func(item Item) ([]byte, error) {
		plain, err := plainJSON(item, indent)
		return escapeQuoted(indent+strings.TrimSuffix(plain, "\n"), jsonEscape), err
	}
	return l.fill(out, frame, encode, listSyntax{
		beforeKey: `  "`, empty: `": []`, opening: "\": [\n", separator: ",\n", closing: "\n  ]",
	})
}

// WriteYAML writes what YAML gives.
func (l Long[Frame, Item]) WriteYAML(out io.Writer) error {
	// One text that needs escapes changes the style of the whole document.
	quoted := needsQuotedYAML(l.Frame)
	for _, items := range l.Lists {
		for item := range items {
			quoted = quoted || needsQuotedYAML([]Item{item})
		}
	}
	frame, err := yamlOf(l.Frame, quoted)
	if err != nil {
		return err
	}
	encode := func(item Item) ([]byte, error) {
		encoded, err := yamlOf([]Item{item}, quoted)
		return bytes.TrimSuffix(encoded, []byte("\n")), err
	}
	return l.fill(out, frame, encode, listSyntax{empty: ": []", opening: ":\n", separator: "\n"})
}

// needsQuotedYAML reports whether yamlOf would choose the style that has escapes. It leaves errors to yamlOf.
func needsQuotedYAML[T any](value T) bool {
	plain, _ := plainJSON(value, "")
	// Converting is slow, and most values have nothing that could need an escape.
	if !needsEscapes(plain) && !strings.Contains(plain, `\`) && !strings.Contains(plain, "::") {
		return false
	}
	encoded, _ := plainYAML(plain)
	return needsEscapes(string(encoded))
}

// listSyntax is how a format writes a list at the top of a document. Either empty or opening follows the key.
type listSyntax struct{ beforeKey, empty, opening, separator, closing string }

// fill writes the frame with the items in place. No text can pass for the line of a list: JSON has no line break in
// a text, and YAML indents what follows one.
func (l Long[Frame, Item]) fill(
	out io.Writer, frame []byte, encode func(Item) ([]byte, error), syntax listSyntax,
) error {
	for line := range strings.Lines(string(frame)) {
		start, end, _ := strings.Cut(line, syntax.empty)
		if items, isLong := l.Lists[strings.TrimPrefix(start, syntax.beforeKey)]; isLong {
			lead := start + syntax.opening
			for item := range items {
				encoded, err := encode(item)
				if err != nil {
					return err
				}
				if _, err := out.Write(append([]byte(lead), encoded...)); err != nil {
					return err
				}
				lead, line = syntax.separator, syntax.closing+end
			}
		}
		if _, err := io.WriteString(out, line); err != nil {
			return err
		}
	}
	return nil
}
