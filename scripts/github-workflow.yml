# Checks a P4 program on every push, and shows each leak on its source lines.
# Copy it to .github/workflows/p4ifc.yml, and set the three variables.
name: p4ifc
on: [push, pull_request]

permissions:
  # In a private repository, the upload has to read the run that it belongs to.
  actions: read
  contents: read
  security-events: write

env:
  PROGRAM: main.p4
  POLICY: policy.ifc
  # A copy of p4ifc's source in your repository, or a submodule with it.
  P4IFC_SOURCE: third_party/p4ifc

jobs:
  check:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
        with:
          submodules: true
      - name: Build the image
        run: docker build -t p4ifc -f "$P4IFC_SOURCE/docker/Dockerfile" "$P4IFC_SOURCE"
      - name: Check
        # The exit status is the verdict, so anything but a proof fails the job.
        run: >
          docker run --rm -v "$PWD:/project" p4ifc
          check "$PROGRAM" --policy "$POLICY" --format sarif > p4ifc.sarif
      - name: Look for a report
        id: report
        if: ${{ !cancelled() }}
        # Bad input leaves none.
        run: if [ -s p4ifc.sarif ]; then echo written=true >> "$GITHUB_OUTPUT"; fi
      - name: Upload
        if: ${{ !cancelled() && steps.report.outputs.written == 'true' }}
        uses: github/codeql-action/upload-sarif@v4
        with:
          sarif_file: p4ifc.sarif
          category: p4ifc
