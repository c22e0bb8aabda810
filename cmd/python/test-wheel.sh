#!/usr/bin/env bash
# Installs this machine's Linux wheel from dist/ into a fresh virtual environment
# outside the checkout, and runs the package's tests there with no Go on the path.
# Then it tries the other ways to install. NumPy, SciPy and pytest come from the
# system, so pip downloads nothing. Any arguments go to pytest.
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

(cd "$root/dist" && sha256sum --check --quiet SHA256SUMS)
"${PYTHON:-/usr/bin/python3}" -m venv --system-site-packages "$work/venv"
mkdir -p "$work/cmd/python" "$work/docs"
cp -r "$root/cmd/python/tests" "$work/cmd/python"
cp "$root/docs/python.md" "$work/docs"
cd "$work"
wheel=$(echo "$root"/dist/*manylinux*_"$(uname -m)".whl)
install() { venv/bin/pip install --quiet --no-index --no-cache-dir "$@"; }
uninstall() { venv/bin/pip uninstall --quiet --yes spanclip; }
install "$wheel"

isolated() { env -u SPANCLIP -u PYTHONPATH PATH="$work/venv/bin" "$@"; }
isolated spanclip --version
isolated spanclip check
isolated python -m pytest -q -p no:cacheprovider cmd/python/tests "$@"
uninstall

# With an empty PATH, the package must find its own command.
solves() {
	env -u SPANCLIP -u PYTHONPATH PATH= "$@" venv/bin/python -c 'import spanclip; assert spanclip.solve("riverswim:3").gain > 0'
}

# pip leaves out a wheel's scripts if the target has some already.
mkdir -p target/bin
install --no-deps --target target "$wheel"
solves PYTHONPATH=target

for source in "$root/cmd/python" "--editable=$root/cmd/python" "git+file://$root#subdirectory=cmd/python"; do
	echo "pip install $source"
	install "$source"
	solves
	isolated spanclip --version
	uninstall
done

if isolated pip install --no-index "$root/cmd/python" >without-go.log 2>&1; then
	echo "pip installed the package with no Go to build its command" >&2
	exit 1
fi
grep 'needs Go' without-go.log
