read -r hello; tag=${hello##*:\"}; tag=${tag%\"*}; tour='0 2 1 3 4 5'; echo "$tag ready 1"
while read -r _; do echo "$tag evaluations 3"; echo "$tag found $tour"; echo "$tag done"; tour='0 1 2 5 3 4'; done
