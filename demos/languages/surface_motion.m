function surface_motion(model)
% The vertical motion of the surface beside a vertical line load, and the impedance of a strip.
frequency = 10;
offsets = [2; 4; 6];
soil = soilgreen(model);

layout = soil.layout('psv');
values = soil.matrix('psv', frequency, [0 0], [offsets, zeros(3, 1)]);
uz = values(1, :, strcmp(layout.components, 'uz'), strcmp(layout.loads, 'z'));
fprintf('uz at %g m: %.6e %+.6e i\n', [offsets'; real(uz); imag(uz)]);

K = soil.impedance('psv', frequency, struct('type', 'strip', 'halfWidth', 3, 'embedment', 2));
fprintf('Kzz: %.6e %+.6e i\n', real(K(2, 2)), imag(K(2, 2)));
soil.close();
end
