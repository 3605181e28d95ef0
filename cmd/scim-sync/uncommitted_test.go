package main

import "testing"

const gitIgnores = "git ignores"

func TestAFileThatGitIgnoresIsUncommittedAndWarnedOf(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	w.declare("ann")
	w.write("../.gitignore", "temp*\n")
	w.commit()
	w.run(0, "add", "bo@example.com", "--name", "Bo Lind", "--department", "pm").lacks(gitIgnores)
	w.commit()

	w.run(0, "add", "tempest@example.com", "--name", "Tempest Li", "--department", "pm").
		has(gitIgnores, "tempest@example.com.yaml, so no commit")
	w.commit()
	w.run(0, "access").has("with uncommitted changes")
	w.run(0, "log", "--format", "json").has(`"uncommitted": true`)
	w.run(0, "plan", "--format", "json").has(`"uncommitted": true`, gitIgnores)

	w.git("add", "--force", w.path("tempest@example.com.yaml"))
	w.commit()
	w.run(0, "access").lacks("uncommitted")
	w.run(0, "plan").lacks(gitIgnores)
}

func TestImportWarnsOnceOfADirectoryThatGitIgnores(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	w.seed("ann", "bob")
	w.write("../.gitignore", w.dir+"/\n")
	w.commit()
	w.run(0, "import", "ann@example.com", "bob@example.com", "--format", "json").
		has(gitIgnores, "ann@example.com.yaml and ", "bob@example.com.yaml, so no commit")
}

func TestAnUntrackedReadmeIsNoUncommittedChange(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	w.declare("ann")
	w.commit()
	w.write("README.md", "Ask IT.\n")
	for _, command := range []string{"access", "log", "plan"} {
		w.run(0, command, "--format", "json").has(`"commit"`).lacks(`"uncommitted"`)
	}
}
