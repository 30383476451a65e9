#!/bin/sh
# Adds the stand-alone mechsim to this user's menu, and opens NAME.mechsim.toml with it. --remove undoes that.
set -eu
here=$(cd "$(dirname "$0")" && pwd)
program=$(dirname "$here")/mechsim
data=${XDG_DATA_HOME:-$HOME/.local/share}
entry=$data/applications/mechsim.desktop
type=$data/mime/packages/mechsim.xml
icon=$data/icons/hicolor/scalable/apps/mechsim.svg

fail() {
  echo "$1" >&2
  exit 2
}

case $* in
  --remove)
    rm -f "$entry" "$type" "$icon"
    outcome="mechsim is out of the menu."
    ;;
  "")
    [ -x "$program" ] || fail "There is no program at $program. Run this from the bundle's desktop folder."
    case $program in
      *[\"\`\$\\%=]*) fail "A menu entry cannot name $program. Move it to a path without \" \` \$ \\ % or =." ;;
    esac
    mkdir -p "${entry%/*}" "${type%/*}" "${icon%/*}"
    { grep -v '^Exec=' "$here/mechsim.desktop"; printf 'Exec="%s" --desktop %%f\n' "$program"; } >"$entry"
    cp "$here/mechsim.xml" "$type"
    cp "$here/mechsim.svg" "$icon"
    outcome="mechsim is in the menu, and opens files named NAME.mechsim.toml. Run this again if you move it."
    ;;
  *) fail "Usage: $0 [--remove]" ;;
esac

refresh() {
  [ -d "$2" ] || return 0
  if command -v "$1" >/dev/null; then "$1" "$2"; else echo "$1 is missing, so files may not open with mechsim." >&2; fi
}
refresh update-mime-database "$data/mime"
refresh update-desktop-database "$data/applications"
echo "$outcome"
