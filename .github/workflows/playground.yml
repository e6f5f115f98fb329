name: Playground

# Run it by hand, once Pages is set to deploy from GitHub Actions.
on: workflow_dispatch

permissions:
  contents: read
  pages: write
  id-token: write

jobs:
  publish:
    runs-on: ubuntu-latest
    timeout-minutes: 20
    environment: github-pages
    steps:
      - uses: actions/checkout@v4
      - run: rustup toolchain install stable --profile minimal && rustup default stable
      - run: playground/build
      - uses: actions/upload-pages-artifact@v3
        with:
          path: playground/dist
      - uses: actions/deploy-pages@v4
