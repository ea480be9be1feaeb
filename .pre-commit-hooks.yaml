- id: cmake-analyzer
  name: cmake-analyzer
  description: Check the CMake project, with no configure step. Needs cmake-analyzer on PATH.
  entry: cmake-analyzer check
  language: system
  files: (^|/)(CMakeLists\.txt|CMakePresets\.json|cmake-analyzer\.toml)$|\.cmake$
  pass_filenames: false
