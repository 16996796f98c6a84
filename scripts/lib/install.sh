# Installs what is missing on Debian and Ubuntu, and says what to install elsewhere.
# shellcheck shell=bash

has_apt() { has apt-get && has dpkg-query; }

as_root() {
  if ((EUID == 0)); then
    "$@"
  elif has sudo; then
    sudo "$@"
  else
    die "sudo is missing. Run this as root, then try again: $*"
  fi
}

apt_updated=false

apt_install() {
  local package missing=()
  for package in "$@"; do
    [[ $(dpkg-query -W -f '${Status}' "$package" 2>/dev/null) == *"ok installed"* ]] || missing+=("$package")
  done
  ((${#missing[@]})) || return 0

  say "Installing ${missing[*]}"
  if ! $apt_updated; then
    # One broken third-party source should not stop the rest; if ours failed too, the install says so.
    as_root apt-get update -qq || true
    apt_updated=true
  fi
  as_root env DEBIAN_FRONTEND=noninteractive \
    apt-get install -qq -y --no-install-recommends -o DPkg::Lock::Timeout=300 "${missing[@]}"
}

# need WHAT "PACKAGES" CHECK...: installs the packages with apt; without apt, runs the check instead.
need() {
  local what=$1 packages
  read -ra packages <<<"${2//$'\n'/ }"
  shift 2
  if has_apt; then
    apt_install "${packages[@]}"
  elif ! "$@" >/dev/null 2>&1; then
    die "Install $what, then try again. Debian calls the packages: ${packages[*]}"
  fi
}

has_all() {
  local program
  for program in "$@"; do has "$program" || return 1; done
}

need_base() {
  need "a C compiler and curl (macOS: xcode-select --install)" \
    "build-essential ca-certificates curl pkg-config" has_all cc curl
}

rust_is_recent() {
  local version
  version=$(cargo --version 2>/dev/null | cut -d' ' -f2) && at_least "${version%%-*}" "$1"
}

need_rust() {
  local wanted cargo_bin=${CARGO_HOME:-$HOME/.cargo}/bin
  wanted=$(sed -n 's/^rust-version = "\(.*\)"/\1/p' Cargo.toml)
  need_base
  rust_is_recent "$wanted" && return

  # An earlier run may have installed it where this shell does not look.
  export PATH=$cargo_bin:$PATH
  rust_is_recent "$wanted" && return

  if ! has rustup; then
    has_apt || die "Install Rust $wanted or newer from https://rustup.rs, then try again."
    say "Installing rustup"
    curl --proto '=https' --tlsv1.2 -fsS https://sh.rustup.rs |
      RUSTUP_INIT_SKIP_PATH_CHECK=yes sh -s -- -y --no-modify-path --default-toolchain none
    hash -r
  fi
  # Chosen for this run only, so that the default toolchain stays what it was.
  export RUSTUP_TOOLCHAIN=$wanted
  if [[ $(rustup toolchain list) != *"$wanted"-* ]]; then
    say "Installing Rust $wanted"
    rustup toolchain install "$wanted" --profile minimal --no-self-update
  fi
  rust_is_recent "$wanted" || die "$(command -v cargo) is older than Rust $wanted and hides rustup's."
}

need_rust_linters() {
  cargo fmt --version >/dev/null 2>&1 && cargo clippy --version >/dev/null 2>&1 && return
  has rustup || die "Install rustfmt and clippy, then try again."
  rustup component add rustfmt clippy
}

# The versions that Vite runs on.
node_is_recent() {
  local version
  version=$(node --version 2>/dev/null) || return 1
  version=${version#v}
  at_least "$version" 22.12.0 || { [[ $version == 20.* ]] && at_least "$version" 20.19.0; }
}

# The npm of Debian and Ubuntu can be too old for the lock files, or for a newer Node.js.
npm_is_recent() { has npm && at_least "$(npm --version 2>/dev/null)" 11.0.0; }

need_node() {
  export PATH=$TOOLS/node_modules/.bin:$PATH
  node_is_recent && npm_is_recent && return

  has npm || need "Node.js 22 or newer, with npm" npm false
  say "Installing Node.js and npm into .tools/"
  mkdir -p "$TOOLS"
  # The package's install script is what fetches the binary for this platform.
  echo '{ "private": true, "allowScripts": { "node": true } }' >"$TOOLS/package.json"
  npm install --prefix "$TOOLS" --no-audit --no-fund --loglevel error node@22 npm@11
  hash -r
  node_is_recent || die "Install Node.js 22 or newer, then try again."
}

# npm_install FOLDER: installs exactly what the lock file names, unless that is already there.
npm_install() {
  local stamp=$1/node_modules/.installed-lock.json
  need_node
  cmp -s "$1/package-lock.json" "$stamp" && return
  say "Installing the packages of $1/"
  (cd "$1" && npm ci --no-audit --no-fund)
  cp "$1/package-lock.json" "$stamp"
}

need_desktop_libraries() {
  # macOS and Windows bring their own web view.
  [[ $(uname) == Linux ]] || return 0
  need "the development files of WebKitGTK 4.1, libayatana-appindicator and D-Bus" \
    "libwebkit2gtk-4.1-dev libayatana-appindicator3-dev libdbus-1-dev librsvg2-dev libxdo-dev xdg-utils" \
    pkg-config --exists webkit2gtk-4.1 ayatana-appindicator3-0.1 dbus-1
}

# need_daemon WHAT PACKAGE: Debian starts a daemon as it installs it, and at every boot, on all
# interfaces. The tests start their own on loopback. The program and its service have the package's name.
need_daemon() {
  local policy=/usr/sbin/policy-rc.d
  has "$2" && return
  if has_apt && [[ ! -e $policy ]]; then
    (
      trap 'as_root rm -f "$policy"' EXIT
      printf '#!/bin/sh\nexit 101\n' | as_root install -m 755 /dev/stdin "$policy"
      apt_install "$2"
    )
  fi
  need "$1" "$2" false
  if has systemctl; then as_root systemctl disable --quiet "$2" || true; fi
}

PYTHON_PEERS=(standardwebhooks==1.1.0 statuspage-prometheus-exporter==2.6.0 grpcio-health-checking==1.86.0 websockets==17.4)

# Clients that Debian does not have, in .tools/python.
need_python_peers() {
  local folder=$TOOLS/python
  [[ $(cat "$folder/installed" 2>/dev/null) == "${PYTHON_PEERS[*]}" ]] && return
  need "Python's venv module" python3-venv /usr/bin/python3 -c "import venv, ensurepip"
  say "Installing ${PYTHON_PEERS[*]} into .tools/"
  /usr/bin/python3 -m venv --clear "$folder"
  "$folder/bin/pip" install --quiet --disable-pip-version-check "${PYTHON_PEERS[@]}"
  echo "${PYTHON_PEERS[*]}" >"$folder/installed"
}

need_test_peers() {
  need "OpenSSL, and aiosmtpd, feedparser and icalendar for /usr/bin/python3" \
    "openssl python3-aiosmtpd python3-feedparser python3-icalendar" \
    sh -c 'openssl version && /usr/bin/python3 -c "import aiosmtpd, feedparser, icalendar"'
  need "Pebble, with pebble-challtestsrv" pebble has_all pebble pebble-challtestsrv
  need dnsmasq dnsmasq-base test -x /usr/sbin/dnsmasq
  need_daemon "Alertmanager, as prometheus-alertmanager on the PATH" prometheus-alertmanager
  need_python_peers
}

need_browser() {
  [[ ${CHROMIUM:-} ]] || has chromium || has chromium-browser || has google-chrome && return
  # On Ubuntu this name leads to the Chromium snap.
  need "Chromium, as chromium on the PATH" chromium false
}

need_virtual_desktop() {
  need "WebKitWebDriver, Xvfb, Openbox, D-Bus, GNOME Keyring, secret-tool, dunst, xfce4-panel, xdotool and ImageMagick" \
    "webkit2gtk-driver xvfb openbox dbus gnome-keyring libsecret-tools dunst xdotool imagemagick
     fonts-dejavu-core xfce4-panel x11-utils libglib2.0-bin" \
    has_all WebKitWebDriver Xvfb openbox dbus-daemon gnome-keyring-daemon secret-tool dunst xdotool import \
    xfce4-panel xprop gdbus
}
