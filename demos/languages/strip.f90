! A boundary element code of one's own: the impedance of a rigid, embedded strip in P-SV, with constant elements.
! For a unit load at the middle y of each element, with the normal out of the soil,
!   u(y)/2 + integral of T u ds = integral of U t ds.
! The 1/2 holds inside one layer, so the strip's base must not lie on an interface or on the surface.
!
! Usage: strip MODEL FREQUENCY HALF_WIDTH EMBEDMENT
program strip
  use, intrinsic :: iso_fortran_env, only: dp => real64
  use soilgreen
  implicit none

  integer, parameter :: per_side = 32, elements = 3*per_side, unknowns = 2*elements
  real(dp), parameter :: pi = acos(-1.0_dp)
  ! Gauss's rule of four points on (0, 1).
  real(dp), parameter :: gauss(4) = [0.0694318442029737_dp, 0.3300094782075719_dp, 0.6699905217924281_dp, &
                                     0.9305681557970263_dp]
  real(dp), parameter :: gauss_weights(4) = [0.1739274225687269_dp, 0.3260725774312731_dp, 0.3260725774312731_dp, &
                                             0.1739274225687269_dp]
  ! Panels from an element's middle to its end, in element lengths, finer toward the singularity.
  real(dp), parameter :: panels(6) = [0.0_dp, 2.0_dp**[-9, -7, -5, -3, -1]]

  type(soilgreen_soil) :: soil
  character(4096) :: model
  real(dp) :: frequency, b, e, middle(2, elements), tangent(2, elements), length(elements), modes(unknowns, 3)
  complex(dp), allocatable :: G(:, :), H(:, :), tractions(:, :)
  complex(dp) :: K(3, 3)
  integer :: i, j

  if (command_argument_count() /= 4) error stop "Usage: strip MODEL FREQUENCY HALF_WIDTH EMBEDMENT"
  call get_command_argument(1, model)
  frequency = number_argument(2)
  b = number_argument(3)
  e = number_argument(4)
  call soil%open(model)
  call require_inside_a_layer(e)
  call mesh(reshape([-b, 0.0_dp, -b, e, b, e, b, 0.0_dp], [2, 4]))

  ! H u = G t. The remainder is bounded, so a plain rule will do. Pairs of points about the middle of an element make a
  ! principal value of the singular part, which a sweep would integrate once for all frequencies.
  allocate (G(unknowns, unknowns), H(unknowns, unknowns), source=(0.0_dp, 0.0_dp))
  do i = 1, unknowns
    H(i, i) = 0.5_dp
  end do
  call integrate("remainder", gauss - 0.5_dp, gauss_weights)
  do i = 1, size(panels) - 1
    associate (offsets => panels(i) + gauss*(panels(i + 1) - panels(i)), &
               weights => gauss_weights*(panels(i + 1) - panels(i)))
      call integrate("singular", [offsets, -offsets], [weights, weights])
    end associate
  end do
  call soil%close()

  ! The tractions t that move the boundary in the rigid modes N give K = integral of N' t ds.
  do j = 1, elements
    modes(2*j - 1, :) = [1.0_dp, 0.0_dp, middle(2, j)]
    modes(2*j, :) = [0.0_dp, 1.0_dp, -middle(1, j)]
  end do
  tractions = matmul(H, modes)
  call solve(G, tractions)
  do j = 1, elements
    tractions(2*j - 1:2*j, :) = tractions(2*j - 1:2*j, :)*length(j)
  end do
  K = matmul(transpose(modes), tractions)

  print "(a)", "K per metre over (Ux, Uz, rotation), as real and imaginary parts:"
  print "(6es15.6)", (K(i, :), i=1, 3)

contains

  real(dp) function number_argument(place)
    integer, intent(in) :: place
    character(64) :: text
    call get_command_argument(place, text)
    read (text, *) number_argument
  end function

  subroutine require_inside_a_layer(depth)
    real(dp), intent(in) :: depth
    type(soilgreen_coverage) :: coverage
    call soil%coverage(coverage)
    if (any(abs(coverage%interfaces - depth) < 0.01_dp*b)) error stop "The base lies on an interface or on the surface."
  end subroutine

  ! Elements along a polyline, finer toward its corners, where the tractions are singular.
  subroutine mesh(corners)
    real(dp), intent(in) :: corners(2, 4)
    real(dp) :: side(2), ends(2)
    integer :: s, n, element
    do s = 1, 3
      side = corners(:, s + 1) - corners(:, s)
      do n = 1, per_side
        element = (s - 1)*per_side + n
        ends = (1 - cos(pi*[n - 1, n]/per_side))/2
        middle(:, element) = corners(:, s) + side*sum(ends)/2
        tangent(:, element) = side/norm2(side)
        length(element) = norm2(side)*(ends(2) - ends(1))
      end do
    end do
  end subroutine

  ! Adds one part of the Green's functions to G and H, by a rule whose offsets and weights are in element lengths.
  subroutine integrate(part, offsets, weights)
    character(*), intent(in) :: part
    real(dp), intent(in) :: offsets(:), weights(:)
    real(dp) :: normals(2, elements), lengths(unknowns)
    complex(dp), allocatable :: U(:, :), T(:, :)
    integer :: q
    normals(1, :) = tangent(2, :)
    normals(2, :) = -tangent(1, :)
    lengths = reshape(spread(length, 1, 2), [unknowns])
    do q = 1, size(offsets)
      call soil%blocks("psv", frequency, middle, middle + offsets(q)*spread(length, 1, 2)*tangent, normals, U, T, part)
      G = G + U*spread(weights(q)*lengths, 1, unknowns)
      H = H + T*spread(weights(q)*lengths, 1, unknowns)
    end do
  end subroutine

  ! Replaces X by the solution of A Y = X, by Gauss-Jordan elimination with row pivoting. LAPACK's zgesv is faster.
  subroutine solve(A, X)
    complex(dp), intent(inout) :: A(:, :), X(:, :)
    integer :: column, row, pivot
    do column = 1, size(A, 2)
      pivot = column - 1 + maxloc(abs(A(column:, column)), 1)
      if (pivot /= column) then
        A([column, pivot], :) = A([pivot, column], :)
        X([column, pivot], :) = X([pivot, column], :)
      end if
      X(column, :) = X(column, :)/A(column, column)
      A(column, :) = A(column, :)/A(column, column)
      do row = 1, size(A, 1)
        if (row == column) cycle
        X(row, :) = X(row, :) - A(row, column)*X(column, :)
        A(row, :) = A(row, :) - A(row, column)*A(column, :)
      end do
    end do
  end subroutine

end program
