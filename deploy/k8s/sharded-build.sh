#!/bin/sh
# Runs the Jobs of base/sharded-build.yaml in order. Arguments go to kubectl, as in `--namespace tripod`.
# After a failure, run it again: finished shards are not computed twice.
set -eu

run=$(date +%s)
for step in plan pass-1 merge pass-2 publish; do
    job=tripod-shard-$step-$run
    kubectl "$@" create job "$job" --from "cronjob/tripod-shard-$step"
    while :; do
        conditions=$(kubectl "$@" get job "$job" --output 'jsonpath={.status.conditions[?(@.status=="True")].type}')
        case " $conditions " in
        *" Complete "*) break ;;
        *" Failed "*)
            echo "error: $job failed; see: kubectl $* logs --selector job-name=$job" >&2
            exit 1
            ;;
        esac
        sleep 5
    done
    kubectl "$@" logs --selector "job-name=$job" --tail=-1
    kubectl "$@" delete job "$job"
done
