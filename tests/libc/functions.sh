# Usage: sh functions.sh LIBRARY TARGET ROUNDS, in an empty folder.
# Compiles the library with `our_` before each of its names, and runs it beside glibc.
set -eu
library=$1 target=$2 rounds=$3 here=$(dirname "$0")
flags="$target -std=gnu11 -g -fsanitize=address,undefined -fno-sanitize-recover=all"

if grep -n '^ *#' "$library"/source/*; then
    echo "the library is not preprocessed"
    exit 1
fi

# Threads rest on the verifier's own scheduler, and are tested through verdicts.
files=$(ls "$library"/source/*.c | grep -v '/thread[a-z_0-9]*\.c$')

# The verifier finds definitions by the same rule.
grep -h '^[A-Za-z_]' $files |
    grep -Ev '^(static|extern|typedef|enum|(struct|union) \w+ \{)' |
    sed -E 's/ *[(=;[].*//; s/.*\W//' | sort > names
sed 's/.*/#define & our_&/' names > rename.h

for file in $files; do
    printf '#include "%s"\n' rename.h "$library/source/prelude.h" "$file" > "our_${file##*/}"
done
cc $flags -Wall -Werror -c our_*.c
nm -g --defined-only our_*.o | awk 'NF == 3 && $3 !~ /^__(odr_asan|x86)/ { print $3 }' |
    sed 's/^our_//' | sort | diff names -

# Each function is declared with the type that glibc gives it.
grep -v '^_' names | sed 's/.*/extern __typeof__(&) our_&;/' | grep -v -e errno -e '(gets)' > ours.h
cc $flags -w -fno-builtin -fno-sanitize=all -I. -c "$here/compare.c"
cc $flags compare.o our_*.o -o compare
ASAN_OPTIONS=detect_leaks=0:check_printf=0 ./compare "$rounds"
