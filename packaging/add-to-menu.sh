#!/bin/sh
# Puts this folder's Sparewell, with its icon, in your own applications menu.
set -eu
here=$(cd "$(dirname "$0")" && pwd)
menu=${XDG_DATA_HOME:-$HOME/.local/share}/applications
mkdir -p "$menu"
cat > "$menu/sparewell.desktop" <<ENTRY
[Desktop Entry]
Type=Application
Name=Sparewell
Comment=Which spare parts to buy, how many and where to hold them
Comment[ko]=동시조달수리부속 소요 산정
Exec="$(printf %s "$here" | sed 's/%/%%/g')/sparewell" %f
Icon=$here/sparewell.png
Categories=Office;
ENTRY
echo "$menu/sparewell.desktop"
