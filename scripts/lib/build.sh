# Builds the console, which both programs embed.
# shellcheck shell=bash

# Writing ui/dist makes Cargo rebuild both programs, so it is left alone while it is current.
build_console() {
  npm_install ui
  local built=ui/dist/index.html
  if [[ -f $built && -z $(find ui icons -path ui/node_modules -prune -o -path ui/dist -prune \
    -o ! -path ui -newer $built -print) ]]; then
    return
  fi
  say "Building the console"
  npm --prefix ui run build
}
