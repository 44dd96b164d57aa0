classdef soilgreen < handle
  % Green's functions and impedances of layered soil, from a `soilgreen serve` process. See docs/languages.md.
  %
  %   soil = soilgreen('site.csv', '--damping=0.03');
  %   values = soil.matrix('psv', 5, sources, receivers);  % (source, receiver, component, load)
  %
  % Units are SI, z points down, and the time factor is exp(+i omega t). A point is a row. Errors and warnings have
  % identifiers such as soilgreen:OutOfRangeError. It needs soilgreen_mex, compiled with ../c/soilgreen.c.

  properties (Access = private, Transient)
    pointer = uint64(0);
  end

  methods
    function soil = soilgreen(model, varargin)
      % Starts a server on a profile or a ROM. Further arguments are flags of `soilgreen serve`.
      command = fullfile(fileparts(mfilename('fullpath')), '..', '..', 'dist', 'adapters', 'cli', 'main.js');
      if ~isempty(getenv('SOILGREEN_COMMAND')) || ~exist(command, 'file'), command = ''; end
      flags = cellfun(@char, varargin, 'UniformOutput', false);
      soil.pointer = soilgreen_mex('open', char(model), command, flags{:});
    end

    function close(soil)
      pointer = soil.pointer;
      soil.pointer = uint64(0);
      if pointer ~= 0, soilgreen_mex('close', pointer); end
    end

    function delete(soil)
      soil.close();
    end

    function coverage = coverage(soil)
      % What the model can answer, in Hz and m.
      [waves, ranges, interfaces] = soilgreen_mex('coverage', soil.pointer);
      coverage = struct('waves', {strsplit(waves)}, 'frequency', ranges(1:2), 'depth', ranges(3:4), ...
        'maxOffset', ranges(5), 'tolerance', ranges(6), 'interfaces', interfaces);
    end

    function layout = layout(soil, wave)
      % The names of a wave type's coordinates, loads, components and rigid motions, in the order of the arrays.
      names = cell(4, 1);
      [names{:}] = soilgreen_mex('layout', soil.pointer, char(wave));
      layout = cell2struct(cellfun(@strsplit, names, 'UniformOutput', false), ...
        {'coordinates'; 'loads'; 'components'; 'rigidMotions'});
    end

    function wavelength = wavelength(soil, frequency, top, bottom)
      % The shortest shear wavelength between two depths, by default anywhere.
      if nargin < 3, top = 0; end
      if nargin < 4, bottom = Inf; end
      wavelength = soilgreen_mex('wavelength', soil.pointer, frequency, top, bottom);
    end

    function values = matrix(soil, wave, frequency, sources, receivers, part)
      % The fields of unit loads: values(source, receiver, component, load). part is total, singular or remainder.
      % A ROM can miss a strongly attenuated value: checked is the total, with a warning unless each is within 1%.
      if nargin < 6, part = 'total'; end
      values = reversed(soilgreen_mex('matrix', soil.pointer, char(wave), frequency, char(part), ...
        sources.', receivers.'), 4);
    end

    function [U, T] = blocks(soil, wave, frequency, sources, receivers, normals, part)
      % The displacements U and tractions T, for a unit normal at each receiver. With dofs loads,
      % row (source - 1) * dofs + load meets column (receiver - 1) * dofs + component.
      if nargin < 7, part = 'total'; end
      [U, T] = soilgreen_mex('blocks', soil.pointer, char(wave), frequency, char(part), ...
        sources.', receivers.', normals.');
      U = reversed(U, 2);
      T = reversed(T, 2);
    end

    function K = impedance(soil, wave, frequencies, shape, reference, mesh)
      % The impedance K(i, j, frequency) of a rigid, massless, welded foundation. shape, reference and mesh are as in a
      % study file, as values or as JSON text.
      if nargin < 5, reference = ''; end
      if nargin < 6, mesh = ''; end
      K = soilgreen_mex('impedance', soil.pointer, char(wave), frequencies, json(shape), json(reference), json(mesh));
      K = permute(reversed(K, 3), [2 3 1]);
    end
  end
end

function values = reversed(parts, count)
% The complex array of count dimensions that C has stored by rows, with real and imaginary parts side by side.
sizes = [size(parts), ones(1, count)];
values = permute(reshape(complex(parts(1, :), parts(2, :)), sizes(2:count + 1)), count:-1:1);
end

function text = json(value)
if isempty(value) || ischar(value) || isstring(value), text = char(value); else, text = jsonencode(value); end
end
