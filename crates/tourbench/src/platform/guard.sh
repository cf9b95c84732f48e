#!/bin/sh
# Ends a program and all that it started, even if the harness is killed.
#
# The first line of input is the program's id. A second line asks to end the program now. If the input ends in place of
# that, the harness is gone, so the program's folder is removed too.
trap '' HUP INT TERM
PATH=/usr/bin:/bin:$PATH
asked=

# A stopped process starts no more children. Some children lead a process group of their own, as `timeout` does.
end() {
  kill -s STOP "$1"
  for child in $(cat /proc/"$1"/task/*/children || pgrep -P "$1"); do end "$child"; done
  kill -s KILL -- "-$1"
  kill -s KILL "$1"
}

read -r program && { read -r asked; end "$program"; }
[ "$asked" ] || rm -rf -- "$FOLDER" || { sleep 1; rm -rf -- "$FOLDER"; }
