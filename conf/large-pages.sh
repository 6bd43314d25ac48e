# shellcheck shell=sh
# Sourced by the launchers. Sets large_pages to a JVM option that spares a short run most of its
# page faults, or to nothing where there are none, since asking for them then draws a warning.
large_pages=
if [ -r /sys/kernel/mm/transparent_hugepage/enabled ]; then
  read -r large_pages </sys/kernel/mm/transparent_hugepage/enabled || true
  case $large_pages in
    '' | *"[never]"*) large_pages= ;;
    *) large_pages=-XX:+UseTransparentHugePages ;;
  esac
fi
