! Green's functions and impedances of layered soil: Fortran 2008 over soilgreen.c. See docs/languages.md.
!
! Units are SI, z points down, and the time factor is exp(+i omega t). A point is a column, and results are allocated
! by the call. Without the optional `status`, an error is printed and stops the program.
module soilgreen
  use, intrinsic :: iso_c_binding
  use, intrinsic :: iso_fortran_env, only: error_unit
  use, intrinsic :: ieee_arithmetic, only: ieee_value, ieee_positive_inf
  implicit none
  private
  public :: soilgreen_print_warnings

  integer, parameter :: dp = c_double

  ! The values of `status`, which soilgreen.h explains.
  integer, parameter, public :: soilgreen_ok = 0, soilgreen_input_error = 1, soilgreen_profile_error = 2, &
    soilgreen_geometry_error = 3, soilgreen_file_error = 4, soilgreen_rom_file_error = 5, soilgreen_limit_error = 6, &
    soilgreen_out_of_range_error = 7, soilgreen_tolerance_error = 8, soilgreen_server_error = 9

  ! The sizes of a wave type's arrays, and the names along them, between spaces.
  type, public :: soilgreen_layout
    integer :: coordinates = 0, loads = 0, components = 0, rigid_motions = 0
    character(:), allocatable :: coordinate_names, load_names, component_names, rigid_motion_names
  end type

  ! What a model can answer, in Hz and m. Ranges include their ends.
  type, public :: soilgreen_coverage
    real(dp) :: frequency(2), depth(2), max_offset, tolerance
    real(dp), allocatable :: interfaces(:)
    character(:), allocatable :: waves
  end type

  type, public :: soilgreen_soil
    private
    type(c_ptr) :: handle = c_null_ptr
    ! Of the last call: "Name: message", and a line of that form for each warning.
    character(:), allocatable, public :: error, warnings
  contains
    procedure :: open => open_soil, close => close_soil
    procedure :: coverage => get_coverage, layout => get_layout, wavelength => get_wavelength
    procedure :: matrix, blocks, impedance
  end type

  type, bind(c) :: c_layout
    integer(c_size_t) :: sizes(4)
    type(c_ptr) :: names(4)
  end type

  type, bind(c) :: c_coverage
    real(dp) :: frequency(2), depth(2), max_offset, tolerance
    integer(c_size_t) :: interface_count
    type(c_ptr) :: interfaces, waves
  end type

  interface
    integer(c_int) function c_open(soil, model, options, command) bind(c, name="soilgreen_open")
      import
      type(c_ptr) :: soil, options(*)
      character(kind=c_char) :: model(*), command(*)
    end function
    subroutine c_close(soil) bind(c, name="soilgreen_close")
      import
      type(c_ptr), value :: soil
    end subroutine
    type(c_ptr) function c_error(soil) bind(c, name="soilgreen_error")
      import
      type(c_ptr), value :: soil
    end function
    type(c_ptr) function c_warnings(soil) bind(c, name="soilgreen_warnings")
      import
      type(c_ptr), value :: soil
    end function
    ! Warnings are also printed on standard error, unless this is given 0. It holds for all models.
    subroutine soilgreen_print_warnings(print) bind(c)
      import
      integer(c_int), value :: print
    end subroutine
    integer(c_int) function c_get_coverage(soil, coverage) bind(c, name="soilgreen_get_coverage")
      import
      type(c_ptr), value :: soil
      type(c_coverage) :: coverage
    end function
    integer(c_int) function c_get_layout(soil, wave, layout) bind(c, name="soilgreen_get_layout")
      import
      type(c_ptr), value :: soil
      character(kind=c_char) :: wave(*)
      type(c_layout) :: layout
    end function
    integer(c_int) function c_wavelength(soil, frequency, top, bottom, wavelength) bind(c, name="soilgreen_wavelength")
      import
      type(c_ptr), value :: soil
      real(dp), value :: frequency, top, bottom
      real(dp) :: wavelength
    end function
    integer(c_int) function c_matrix(soil, wave, frequency, part, source_count, sources, receiver_count, receivers, &
                                     values) bind(c, name="soilgreen_matrix")
      import
      type(c_ptr), value :: soil
      character(kind=c_char) :: wave(*), part(*)
      real(dp), value :: frequency
      integer(c_size_t), value :: source_count, receiver_count
      real(dp), intent(in) :: sources(*), receivers(*)
      complex(dp) :: values(*)
    end function
    integer(c_int) function c_blocks(soil, wave, frequency, part, source_count, sources, receiver_count, receivers, &
                                     normals, U, T) bind(c, name="soilgreen_blocks")
      import
      type(c_ptr), value :: soil
      character(kind=c_char) :: wave(*), part(*)
      real(dp), value :: frequency
      integer(c_size_t), value :: source_count, receiver_count
      real(dp), intent(in) :: sources(*), receivers(*), normals(*)
      complex(dp) :: U(*), T(*)
    end function
    integer(c_int) function c_impedance(soil, wave, frequency_count, frequencies, shape, reference, mesh, K) &
      bind(c, name="soilgreen_impedance")
      import
      type(c_ptr), value :: soil, reference
      character(kind=c_char) :: wave(*), shape(*), mesh(*)
      integer(c_size_t), value :: frequency_count
      real(dp), intent(in) :: frequencies(*)
      complex(dp) :: K(*)
    end function
    integer(c_size_t) function strlen(text) bind(c)
      import
      type(c_ptr), value :: text
    end function
  end interface

contains

  ! Starts a server on a profile file, or on the path or URL of a ROM. `options` are flags of `soilgreen serve`, such as
  ! ["--tolerance=1e-4"]. `command` is the path of soilgreen: by default $SOILGREEN_COMMAND, or the one on the PATH.
  subroutine open_soil(soil, model, options, command, status)
    class(soilgreen_soil), intent(inout) :: soil
    character(*), intent(in) :: model
    character(*), intent(in), optional :: options(:), command
    integer, intent(out), optional :: status
    character(kind=c_char), allocatable, target :: flags(:, :)
    type(c_ptr), allocatable :: pointers(:)
    integer :: i, code
    if (present(options)) then
      allocate (flags(len(options) + 1, size(options)))
      allocate (pointers(size(options) + 1))
      do i = 1, size(options)
        flags(:len_trim(options(i)) + 1, i) = transfer(to_c(options(i)), [c_null_char])
        pointers(i) = c_loc(flags(1, i))
      end do
    else
      allocate (pointers(1))
    end if
    pointers(size(pointers)) = c_null_ptr
    call soil%close()
    code = c_open(soil%handle, to_c(model), pointers, to_c(command, ""))
    call finish(soil, code, status)
  end subroutine

  subroutine close_soil(soil)
    class(soilgreen_soil), intent(inout) :: soil
    call c_close(soil%handle)
    soil%handle = c_null_ptr
  end subroutine

  subroutine get_coverage(soil, coverage, status)
    class(soilgreen_soil), intent(inout) :: soil
    type(soilgreen_coverage), intent(out) :: coverage
    integer, intent(out), optional :: status
    type(c_coverage) :: c
    real(dp), pointer :: interfaces(:)
    call finish(soil, c_get_coverage(soil%handle, c), status)
    if (soil%error /= "") return
    call c_f_pointer(c%interfaces, interfaces, [c%interface_count])
    coverage = soilgreen_coverage(c%frequency, c%depth, c%max_offset, c%tolerance, interfaces, "")
    coverage%waves = from_c(c%waves)
  end subroutine

  subroutine get_layout(soil, wave, layout, status)
    class(soilgreen_soil), intent(inout) :: soil
    character(*), intent(in) :: wave
    type(soilgreen_layout), intent(out) :: layout
    integer, intent(out), optional :: status
    type(c_layout) :: c
    call finish(soil, c_get_layout(soil%handle, to_c(wave), c), status)
    if (soil%error /= "") return
    layout%coordinates = int(c%sizes(1))
    layout%loads = int(c%sizes(2))
    layout%components = int(c%sizes(3))
    layout%rigid_motions = int(c%sizes(4))
    layout%coordinate_names = from_c(c%names(1))
    layout%load_names = from_c(c%names(2))
    layout%component_names = from_c(c%names(3))
    layout%rigid_motion_names = from_c(c%names(4))
  end subroutine

  ! The shortest shear wavelength between two depths, by default anywhere.
  subroutine get_wavelength(soil, frequency, wavelength, top, bottom, status)
    class(soilgreen_soil), intent(inout) :: soil
    real(dp), intent(in) :: frequency
    real(dp), intent(out) :: wavelength
    real(dp), intent(in), optional :: top, bottom
    integer, intent(out), optional :: status
    real(dp) :: depths(2)
    depths = [0.0_dp, ieee_value(0.0_dp, ieee_positive_inf)]
    if (present(top)) depths(1) = top
    if (present(bottom)) depths(2) = bottom
    call finish(soil, c_wavelength(soil%handle, frequency, depths(1), depths(2), wavelength), status)
  end subroutine

  ! The fields of unit loads: values(load, component, receiver, source). `part` is "total", "singular" or "remainder".
  ! A ROM can miss a strongly attenuated value: "checked" is the total, with a warning unless each is within 1% of itself.
  subroutine matrix(soil, wave, frequency, sources, receivers, values, part, status)
    class(soilgreen_soil), intent(inout) :: soil
    character(*), intent(in) :: wave
    real(dp), intent(in) :: frequency, sources(:, :), receivers(:, :)
    complex(dp), allocatable, intent(out) :: values(:, :, :, :)
    character(*), intent(in), optional :: part
    integer, intent(out), optional :: status
    type(soilgreen_layout) :: layout
    integer :: fault
    call check_points(soil, wave, sources, receivers, layout, status)
    if (soil%error /= "") return
    allocate (values(layout%loads, layout%components, size(receivers, 2), size(sources, 2)), stat=fault)
    call check_memory(soil, fault, status)
    if (soil%error /= "") return
    call finish(soil, c_matrix(soil%handle, to_c(wave), frequency, to_c(part, "total"), size(sources, 2, c_size_t), &
                               sources, size(receivers, 2, c_size_t), receivers, values), status)
    if (soil%error /= "") deallocate (values)
  end subroutine

  ! The displacements U and tractions T = sigma n, for a unit normal at each receiver. With `dofs` loads,
  ! row (source - 1) * dofs + load meets column (receiver - 1) * dofs + component.
  subroutine blocks(soil, wave, frequency, sources, receivers, normals, U, T, part, status)
    class(soilgreen_soil), intent(inout) :: soil
    character(*), intent(in) :: wave
    real(dp), intent(in) :: frequency, sources(:, :), receivers(:, :), normals(:, :)
    complex(dp), allocatable, intent(out) :: U(:, :), T(:, :)
    character(*), intent(in), optional :: part
    integer, intent(out), optional :: status
    type(soilgreen_layout) :: layout
    complex(dp), allocatable :: by_rows(:, :, :)
    integer :: fault
    call check_points(soil, wave, sources, receivers, layout, status)
    if (soil%error == "" .and. any(shape(normals) /= shape(receivers))) call report(soil, soilgreen_input_error, &
      "InputError: normals and receivers differ in shape. Give a normal for each receiver.", status)
    if (soil%error /= "") return
    allocate (by_rows(layout%loads*size(receivers, 2), layout%loads*size(sources, 2), 2), stat=fault)
    call check_memory(soil, fault, status)
    if (soil%error /= "") return
    call finish(soil, c_blocks(soil%handle, to_c(wave), frequency, to_c(part, "total"), size(sources, 2, c_size_t), &
                               sources, size(receivers, 2, c_size_t), receivers, normals, by_rows(:, :, 1), &
                               by_rows(:, :, 2)), status)
    if (soil%error /= "") return
    U = transpose(by_rows(:, :, 1))
    T = transpose(by_rows(:, :, 2))
  end subroutine

  ! The impedance K(i, j, frequency) of a rigid, massless, welded foundation. `shape`, `reference` and `mesh` are JSON
  ! as in a study file. K is symmetric, so the order of C serves as it is.
  subroutine impedance(soil, wave, frequencies, shape, K, reference, mesh, status)
    class(soilgreen_soil), intent(inout) :: soil
    character(*), intent(in) :: wave, shape
    real(dp), intent(in) :: frequencies(:)
    complex(dp), allocatable, intent(out) :: K(:, :, :)
    character(*), intent(in), optional :: reference, mesh
    integer, intent(out), optional :: status
    type(soilgreen_layout) :: layout
    character(kind=c_char), allocatable, target :: point(:)
    type(c_ptr) :: point_or_null
    call soil%layout(wave, layout, status)
    if (soil%error /= "") return
    point_or_null = c_null_ptr
    if (present(reference)) then
      point = transfer(to_c(reference), [c_null_char])
      point_or_null = c_loc(point)
    end if
    allocate (K(layout%rigid_motions, layout%rigid_motions, size(frequencies)))
    call finish(soil, c_impedance(soil%handle, to_c(wave), size(frequencies, kind=c_size_t), frequencies, to_c(shape), &
                                  point_or_null, to_c(mesh, "{}"), K), status)
    if (soil%error /= "") deallocate (K)
  end subroutine

  subroutine check_points(soil, wave, sources, receivers, layout, status)
    class(soilgreen_soil), intent(inout) :: soil
    character(*), intent(in) :: wave
    real(dp), intent(in) :: sources(:, :), receivers(:, :)
    type(soilgreen_layout), intent(out) :: layout
    integer, intent(out), optional :: status
    call soil%layout(wave, layout, status)
    if (soil%error /= "" .or. all([size(sources, 1), size(receivers, 1)] == layout%coordinates)) return
    call report(soil, soilgreen_input_error, "InputError: sources and receivers must have a column ("// &
                layout%coordinate_names//") for each point in "//trim(wave)//".", status)
  end subroutine

  subroutine check_memory(soil, fault, status)
    class(soilgreen_soil), intent(inout) :: soil
    integer, intent(in) :: fault
    integer, intent(out), optional :: status
    if (present(status)) status = soilgreen_ok
    if (fault /= 0) call report(soil, soilgreen_limit_error, &
                                "LimitError: The result does not fit in memory. Ask for it in blocks.", status)
  end subroutine

  ! Ends a call of the C client.
  subroutine finish(soil, code, status)
    class(soilgreen_soil), intent(inout) :: soil
    integer(c_int), intent(in) :: code
    integer, intent(out), optional :: status
    soil%warnings = from_c(c_warnings(soil%handle))
    call report(soil, int(code), from_c(c_error(soil%handle)), status)
  end subroutine

  subroutine report(soil, code, error, status)
    class(soilgreen_soil), intent(inout) :: soil
    integer, intent(in) :: code
    character(*), intent(in) :: error
    integer, intent(out), optional :: status
    soil%error = error
    if (present(status)) then
      status = code
    else if (code /= soilgreen_ok) then
      write (error_unit, "(2a)") "soilgreen ", error
      flush (error_unit)
      call soil%close()
      error stop 2
    end if
  end subroutine

  function to_c(text, default) result(terminated)
    character(*), intent(in), optional :: text, default
    character(:, c_char), allocatable :: terminated
    if (present(text)) then
      terminated = trim(text)//c_null_char
    else
      terminated = default//c_null_char
    end if
  end function

  function from_c(pointer) result(text)
    type(c_ptr), intent(in) :: pointer
    character(:), allocatable :: text
    character(kind=c_char), pointer :: letters(:)
    call c_f_pointer(pointer, letters, [strlen(pointer)])
    allocate (character(size(letters)) :: text)
    if (size(letters) > 0) text = transfer(letters, text)
  end function

end module
