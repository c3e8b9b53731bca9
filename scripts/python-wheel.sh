# shellcheck shell=bash
# Sourced after common.sh. Defines `install_wheel`.

# shellcheck disable=SC2034 # The scripts that source this one use them.
data_packages=(pandas==3.1.2 polars==2.2.0 pyarrow==27.0.0)
# shellcheck disable=SC2034
spark_packages=(pandas==3.1.2 pyarrow==27.0.0 pyspark==4.3.0)

# Usage: install_wheel ENVIRONMENT PROFILE PACKAGE…
# Builds the wheel with a profile of cargo's, and installs it with the packages into a virtual
# environment, which is made if need be.
install_wheel() {
  local environment=$1 profile=$2 wheels=target/wheels/$2
  [[ -x $environment/bin/pip ]] || python3 -m venv "$environment"
  local install=("$environment/bin/pip" install --quiet --disable-pip-version-check)
  "${install[@]}" maturin==1.16.0 "${@:3}"
  rm -rf "$wheels"
  "$environment/bin/maturin" build --quiet --profile "$profile" --out "$wheels"
  "${install[@]}" --force-reinstall --no-deps "$wheels"/*.whl
}
