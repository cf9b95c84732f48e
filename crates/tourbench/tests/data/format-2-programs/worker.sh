tag=$(head -n 1 | cut -d '"' -f 6)
echo "$tag ready 1"
while read -r _; do echo "$tag tour 0 1 2 4 3"; read -r _; echo "$tag done"; done
